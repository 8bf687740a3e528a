function score = trajbench_score(truth, estimate, varargin)
% TRAJBENCH_SCORE The trajectory metric between two sets of trajectories.
%   score = trajbench_score(truth, estimate, 'c', 10, 'p', 2, 'gamma', 1)
%   Each set is a file's name, or a matrix with rows of step, track, x, y.
%   The pairs are flags of `trajbench score`, which must be on the PATH.
%   score has distance, localization, missed, false and switching.
folder = tempname();
mkdir(folder);
tidy = onCleanup(@() remove(folder));
command = ['trajbench score -format json -truth ' quote(file(truth, folder, 'truth.csv')) ...
  ' -estimate ' quote(file(estimate, folder, 'estimate.csv'))];
for i = 1:2:numel(varargin)
  command = [command ' ' quote(['-' varargin{i} '=' num2str(varargin{i + 1}, 17)])];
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

function path = file(set, folder, name)
path = set;
if isnumeric(set)
  columns = size(set, 2) + 4 * isempty(set) * (size(set, 2) == 0);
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
