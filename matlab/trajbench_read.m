function results = trajbench_read(folder)
% TRAJBENCH_READ The tables of a result folder.
%   results.summary.tm is that column of summary.csv, and so for each CSV file.
%   A column is numbers, with NaN for an empty field, or else a cell array of text.
%   In a name, _ stands for a dot, and the column switch is switching.
files = dir(fullfile(folder, '*.csv'));
if isempty(files)
  error('trajbench:read', '%s has no tables: give the folder that -out named', folder);
end
for file = files'
  text = fileread(fullfile(folder, file.name));
  quoted = mod(cumsum(text == '"'), 2) == 1;
  ends = find((text == ',' | text == newline) & ~quoted);
  fields = mat2cell(text(setdiff(1:numel(text), ends)), 1, diff([0 ends]) - 1);
  fields = regexprep(fields, {'^"(.*)"$', '""', '^\x27(\s*[=+@-])'}, {'$1', '"', '$1'});
  fields = reshape(fields, find(text(ends) == newline, 1), [])';
  table = struct();
  for i = 1:size(fields, 2)
    name = matlab.lang.makeValidName(regexprep(fields{1, i}, {'^switch$', '\W+'}, {'switching', '_'}));
    column = fields(2:end, i);
    numbers = str2double(column);
    if all(~isnan(numbers) | cellfun('isempty', column)) && isempty(regexp(name, '^(filter(_[ab])?|better|experiment|sensor|key)$', 'once'))
      column = numbers;
    end
    table.(name) = column;
  end
  results.(matlab.lang.makeValidName(file.name(1:end - 4))) = table;
end
end
