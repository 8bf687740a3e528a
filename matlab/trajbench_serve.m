function trajbench_serve(begin_run, next_scan)
% TRAJBENCH_SERVE Run a tracker as a filter of trajbench, until its input ends.
%   tracker = begin_run(start) is called for each run, with the start message.
%   [tracker, ids, states] = next_scan(tracker, Z) is called for each scan.
%   Z has a column for each measurement, and states has one for each of ids,
%   which are numbers or a cell array of text. What they print goes to standard error.
while true
  try
    line = input('', 's'); % unlike fgetl, it does not wait for the next line
  catch
    return; % end of input
  end
  if isempty(line), return; end
  message = jsondecode(line);
  if strcmp(message.type, 'start')
    rng(message.seed);
    rows = size(message.model.R, 1);
    fprintf(2, '%s', evalc('tracker = begin_run(message);'));
    continue;
  end
  Z = reshape(message.measurements', rows, []);
  fprintf(2, '%s', evalc('[tracker, ids, states] = next_scan(tracker, Z);'));
  if ~iscell(ids), ids = num2cell(ids); end
  if ~isempty(ids) && size(states, 2) ~= numel(ids)
    error('trajbench:states', 'there are %d ids and %d columns of states: give a column for each', numel(ids), size(states, 2));
  end
  tracks = cell(1, numel(ids));
  for i = 1:numel(ids)
    tracks{i} = struct('id', ids{i}, 'state', states(:, i));
  end
  fprintf('%s\n', jsonencode(struct('step', message.step, 'tracks', {tracks})));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end
end
