% A small tracker for trajbench: Kalman filters with nearest-neighbour association.
% Replace the middle of the loop with your own. Print only replies on standard
% output, so end every statement with a semicolon.
gate = 16; confirm = 3; patience = 3;
wrap = @(angle) angle - 2 * pi * round(angle / (2 * pi));
% A function's derivatives, by differences.
slopes = @(f, x) cell2mat(arrayfun(@(i) wrap(f(x + 1e-5 * ((1:numel(x))' == i)) - f(x)) / 1e-5, 1:numel(x), 'UniformOutput', false));
parts = @(z) [real(z); imag(z)];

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
    move = @(x) model.F * x;
    measure = @(x) model.H * x;
    if isempty(model.F) % the motion "ct", along the chord of its arc
      chord = @(half) model.dt * exp(1i * half) * (sin(half) + (half == 0)) / (half + (half == 0));
      move = @(x) [x(1:2) + parts(complex(x(3), x(4)) * chord(x(5) * model.dt / 2)); ...
        parts(complex(x(3), x(4)) * exp(1i * x(5) * model.dt)); x(5)];
    end
    if isempty(model.H) % a radar
      at = model.sensor.position;
      measure = @(x) [norm(x(1:2) - at); atan2(x(2) - at(2), x(1) - at(1))];
    end
    labels = 0;
    tracks = struct('label', {}, 'mean', {}, 'covariance', {}, 'unsent', {}, 'hits', {}, 'misses', {});
    continue;
  end

  for i = 1:numel(tracks)
    F = model.F;
    if isempty(F), F = slopes(move, tracks(i).mean); end
    tracks(i).mean = move(tracks(i).mean);
    tracks(i).covariance = F * tracks(i).covariance * F' + model.Q;
  end
  for birth = model.births'
    labels = labels + 1;
    tracks(end + 1) = struct('label', labels, 'mean', birth.mean, ...
      'covariance', birth.covariance, 'unsent', [], 'hits', 0, 'misses', 0);
  end
  free = reshape(message.measurements', size(model.R, 1), []); % a column for each
  for i = 1:numel(tracks) % the oldest choose first
    t = tracks(i);
    H = model.H;
    residuals = free - measure(t.mean);
    if isempty(H)
      H = slopes(measure, t.mean);
      residuals(2, :) = wrap(residuals(2, :));
    end
    S = H * t.covariance * H' + model.R;
    [distance, nearest] = min(sum(residuals .* (S \ residuals), 1));
    t.misses = t.misses + 1;
    if ~isempty(free) && distance <= gate
      gain = t.covariance * H' / S;
      t.mean = t.mean + gain * residuals(:, nearest);
      t.covariance = t.covariance - gain * H * t.covariance;
      t.hits = t.hits + 1;
      t.misses = 0;
      free(:, nearest) = [];
    end
    t.unsent(end + 1, :) = t.mean'; % its states before it is confirmed
    tracks(i) = t;
  end
  % An unconfirmed track ends at its first miss.
  tracks = tracks([tracks.misses] <= patience * ([tracks.hits] >= confirm));

  alive = {};
  for i = find([tracks.hits] >= confirm)
    alive{end + 1} = struct('id', tracks(i).label, 'state', tracks(i).mean, 'past', tracks(i).unsent(1:end - 1, :));
    tracks(i).unsent = [];
  end
  fprintf('%s\n', jsonencode(struct('step', message.step, 'tracks', {alive})));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end
