% A small tracker for trajbench: Kalman filters with nearest-neighbour association.
% Replace the middle of the loop with your own. Print only replies on standard
% output, so end every statement with a semicolon.
gate = 16; confirm = 3; patience = 3;

while true
  try
    line = input('', 's'); % unlike fgetl, it does not wait for the next line
  catch
    break; % end of input
  end
  if isempty(line), break; end
  message = jsondecode(line);
  if strcmp(message.type, 'start')
    model = message.model;
    tracks = struct('start', {}, 'mean', {}, 'covariance', {}, 'states', {}, 'hits', {}, 'misses', {});
    continue;
  end

  for i = 1:numel(tracks)
    tracks(i).mean = model.F * tracks(i).mean;
    tracks(i).covariance = model.F * tracks(i).covariance * model.F' + model.Q;
  end
  for birth = model.births'
    tracks(end + 1) = struct('start', message.step, 'mean', birth.mean, ...
      'covariance', birth.covariance, 'states', {{}}, 'hits', 0, 'misses', 0);
  end
  free = reshape(message.measurements', size(model.H, 1), []); % a column for each
  for i = 1:numel(tracks) % the oldest choose first
    t = tracks(i);
    S = model.H * t.covariance * model.H' + model.R;
    residuals = free - model.H * t.mean;
    [distance, nearest] = min(sum(residuals .* (S \ residuals), 1));
    t.misses = t.misses + 1;
    if ~isempty(free) && distance <= gate
      gain = t.covariance * model.H' / S;
      t.mean = t.mean + gain * residuals(:, nearest);
      t.covariance = t.covariance - gain * model.H * t.covariance;
      t.hits = t.hits + 1;
      t.misses = 0;
      free(:, nearest) = [];
    end
    t.states{end + 1} = num2cell(t.mean); % cells stay lists in JSON, even with one item
    tracks(i) = t;
  end
  % An unconfirmed track ends at its first miss.
  tracks = tracks([tracks.misses] <= patience * ([tracks.hits] >= confirm));

  alive = {};
  for i = find([tracks.hits] >= confirm)
    alive{end + 1} = struct('start', tracks(i).start, 'states', {tracks(i).states});
  end
  fprintf('%s\n', jsonencode(struct('step', message.step, 'tracks', {alive})));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end
