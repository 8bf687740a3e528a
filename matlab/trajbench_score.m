function score = trajbench_score(truth, estimate, varargin)
% TRAJBENCH_SCORE The trajectory metric between two sets of trajectories.
%   score = trajbench_score(truth, estimate, 'c', 10, 'p', 2, 'gamma', 1)
%   Each set is a file's name, or a matrix with rows of step, track, x, y.
%   The pairs are flags of `trajbench score`, which must be on the PATH.
%   score has distance, localization, missed, false and switching.
%   With 'measures', {'gospa', 'hota'} it also has those, each [] if it cannot be had.
folder = tempname();
mkdir(folder);
tidy = onCleanup(@() remove(folder));
command = ['trajbench score -format json -truth ' quote(file(truth, estimate, folder, 'truth.csv')) ...
  ' -estimate ' quote(file(estimate, truth, folder, 'estimate.csv'))];
if mod(numel(varargin), 2) == 1
  error('trajbench:score', 'the flags must come as pairs of a name and a value');
end
for i = 1:2:numel(varargin)
  if any(strcmp(varargin{i}, {'format', 'truth', 'estimate'}))
    error('trajbench:score', 'trajbench_score sets the flag %s itself: leave it out', varargin{i});
  end
  command = [command ' ' quote(['-' varargin{i} '=' flag_text(varargin{i + 1})])];
end
[status, text] = system([command ' 2>' quote(fullfile(folder, 'said.txt'))]);
said = strtrim(fileread(fullfile(folder, 'said.txt')));
if status ~= 0
  error('trajbench:score', '%s', said);
end
for line = regexp(said, '(?<=warning: )[^\n]*', 'match')
  warning('trajbench:score', '%s', line{1});
end
score = jsondecode(strrep(text, '"switch"', '"switching"')); % switch is a keyword
end

function text = flag_text(value)
% A list has commas between its items.
if iscell(value)
  text = strjoin(cellfun(@flag_text, value(:)', 'UniformOutput', false), ',');
elseif isnumeric(value) || islogical(value)
  text = strjoin(arrayfun(@(v) sprintf('%.17g', v), double(value(:)'), 'UniformOutput', false), ',');
else
  text = strjoin(cellstr(value), ',');
end
end

function path = file(set, other, folder, name)
% An empty matrix takes the columns of the other set.
path = set;
if isnumeric(set) && isempty(set) && ~isnumeric(other) && strcmp(name, 'estimate.csv')
  path = fullfile(folder, name);
  fclose(fopen(path, 'w'));
elseif isnumeric(set)
  columns = size(set, 2);
  if isempty(set) && isnumeric(other) && ~isempty(other), columns = size(other, 2); end
  if columns == 0, columns = 4; end
  if columns < 3 || columns > 5
    error('trajbench:score', 'the matrix for %s has %d columns, but needs step, track, and x, y or z', name(1:end - 4), columns);
  end
  names = {'step', 'track', 'x', 'y', 'z'};
  path = fullfile(folder, name);
  id = fopen(path, 'w');
  fprintf(id, '%s\n', strjoin(names(1:columns), ','));
  if ~isempty(set), fprintf(id, [repmat('%.17g,', 1, columns - 1) '%.17g\n'], set'); end
  fclose(id);
end
end

function word = quote(text)
text = char(text);
if ~ispc()
  mark = char(39);
  word = [mark strrep(text, mark, [mark '\' mark mark]) mark];
elseif any(text == '"' | text == '%')
  error('trajbench:score', 'the shell would misread %s: rename it without " and %%', text);
else
  word = ['"' text '"'];
end
end

function remove(folder)
delete(fullfile(folder, '*'));
rmdir(folder);
end
