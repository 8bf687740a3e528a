function trajbench_serve(begin_run, next_scan)
% TRAJBENCH_SERVE Run a tracker as a filter of trajbench, until the experiment ends.
%   tracker = begin_run(start) is called for each run, with the start message.
%   [tracker, ids, states] = next_scan(tracker, Z) is called for each step.
%   Z has a column for each measurement, and states has one for each of ids,
%   which are numbers or a cell array of text. A fourth output, if next_scan
%   declares one, has each state's covariance in a page of a three-dimensional array.
%
%   With protocol = 2, the step's message takes the place of Z. Its field scans is a
%   cell array, and each scan has sensor, position, velocity, heading and Z.
[requests, replies] = open_pipes();
outputs = 3 + (nargout(next_scan) >= 4); % An anonymous function declares none.
while true
  line = read_line(requests);
  if ~ischar(line), return; end
  if isempty(line), continue; end
  message = jsondecode(line);
  if strcmp(message.type, 'start')
    rng(message.seed);
    model = message.model;
    results = call(replies, 1, begin_run, message);
  else
    results = call(replies, outputs, next_scan, results{1}, measured(message, model));
    fprintf(replies, '%s\n', jsonencode(struct('step', message.step, 'tracks', {tracks_of(results{2:end})})));
    if exist('OCTAVE_VERSION', 'builtin'), fflush(replies); end
  end
end
end

function [requests, replies] = open_pipes()
% Where there are no pipes, as on Windows or on another host, standard input and output serve.
requests = 0;
replies = 1;
if ~isempty(getenv('TRAJBENCH_REQUESTS')) && isfolder(fileparts(getenv('TRAJBENCH_REQUESTS')))
  requests = must_open(getenv('TRAJBENCH_REQUESTS'), 'r');
  replies = must_open(getenv('TRAJBENCH_REPLIES'), 'w');
end
end

function id = must_open(path, mode)
[id, reason] = fopen(path, mode, 'native', 'UTF-8');
if id < 0, error('trajbench:pipe', 'cannot open %s: %s', path, reason); end
end

function line = read_line(requests)
% The result is -1 at the end of the requests.
if requests ~= 0
  line = fgetl(requests);
  return;
end
try
  line = input('', 's');
catch problem
  if isempty(regexp(problem.message, 'reading user-input failed|[Ee]nd of (file|input)', 'once')), rethrow(problem); end
  line = '';
end
if isempty(line), line = -1; end
end

function results = call(replies, outputs, f, varargin)
% If the replies are on standard output, what the tracker prints goes to standard error.
results = cell(1, outputs);
if replies == 1
  fprintf(2, '%s', evalc('[results{:}] = f(varargin{:});'));
else
  [results{:}] = f(varargin{:});
end
end

function given = measured(message, model)
if ~isfield(message, 'scans')
  given = reshape(message.measurements', size(model.R, 1), []);
  return;
end
sensors = as_cells(model.sensors);
names = cellfun(@(sensor) sensor.name, sensors, 'UniformOutput', false);
given = message;
given.scans = as_cells(message.scans);
for i = 1:numel(given.scans)
  sensor = sensors{strcmp(names, given.scans{i}.sensor)};
  given.scans{i}.Z = reshape(given.scans{i}.measurements', size(sensor.R, 1), []);
end
end

function list = as_cells(list)
if ~iscell(list), list = num2cell(list); end
end

function tracks = tracks_of(ids, states, covariances)
ids = as_cells(ids);
if ~isempty(ids) && size(states, 2) ~= numel(ids)
  error('trajbench:states', 'there are %d ids and %d columns of states: give a column for each', numel(ids), size(states, 2));
end
tracks = cell(1, numel(ids));
for i = 1:numel(ids)
  tracks{i} = struct('id', ids{i}, 'state', states(:, i));
  if nargin > 2 && ~isempty(covariances), tracks{i}.covariance = covariances(:, :, i); end
end
end
