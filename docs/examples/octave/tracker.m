% A small tracker for trajbench: Kalman filters with nearest-neighbour association.
% It speaks protocols 1 and 2 by itself, so it needs no other file. Replace the
% middle of the loop with your own. The function trajbench_serve can hide the rest.
gate = 16; confirm = 3; patience = 3;
wrap = @(angle) angle - 2 * pi * round(angle / (2 * pi));
% A function's derivatives, by differences.
slopes = @(f, x) cell2mat(arrayfun(@(i) wrap(f(x + 1e-5 * ((1:numel(x))' == i)) - f(x)) / 1e-5, 1:numel(x), 'UniformOutput', false));
% What a sensor may measure of a position p and a velocity v, which are d and u relative to it.
quantities = {'x', 'y', 'z', 'vx', 'vy', 'vz', 'range', 'bearing', 'elevation', 'range_rate'};
values = @(p, v, d, u, heading) [p; v; norm(d); atan2(d(2), d(1)) - heading; atan2(d(3), norm(d(1:2))); d' * u / norm(d)];
in_space = @(v) [v(:); zeros(3 - numel(v), 1)];
pick = @(list, at) list(at);
% The motion "ct" follows the chord of its arc. A complex number stands for the level plane.
chord = @(half) exp(1i * half) * (sin(half) + (half == 0)) / (half + (half == 0));
level = @(z, rest) [real(z); imag(z); rest];
turn = @(p, v, w, dt) [p + dt * level(complex(v(1), v(2)) * chord(w * dt / 2), v(3:end)); level(complex(v(1), v(2)) * exp(1i * w * dt), v(3:end)); w];

% With the named pipes, the tracker is free to print. Windows has none.
named = ~isempty(getenv('TRAJBENCH_REQUESTS'));
replies = 1;
if named
  requests = fopen(getenv('TRAJBENCH_REQUESTS'), 'r');
  replies = fopen(getenv('TRAJBENCH_REPLIES'), 'w');
end
while true
  if named
    line = fgetl(requests);
    if isempty(line), continue; end
  else
    line = input('', 's'); % It raises an error at the end of the input.
  end
  if ~ischar(line) || isempty(line), break; end
  message = jsondecode(line);
  if strcmp(message.type, 'start')
    model = message.model;
    if isfield(model, 'sensors')
      sensors = model.sensors;
    else % Protocol 1 describes its one sensor in the model itself.
      sensors = struct('name', 'sensor', 'H', model.H, 'R', model.R, 'measures', {{'range'; 'bearing'}});
      only = struct('sensor', 'sensor', 'position', [0; 0], 'velocity', [0; 0], 'heading', 0);
      if isempty(model.H), only.position = model.sensor.position; end
    end
    labels = 0;
    tracks = struct('label', {}, 'mean', {}, 'covariance', {}, 'unsent', {}, 'hits', {}, 'misses', {});
    continue;
  end

  if ~isfield(message, 'scans')
    only.measurements = message.measurements;
    message.scans = only;
    message.interval = model.dt;
  end
  if ~isfield(message, 'Q'), message.Q = model.Q; end
  if ~isfield(message, 'F'), message.F = model.F; end
  for i = 1:numel(tracks)
    F = message.F;
    move = @(x) F * x;
    if isempty(F)
      n = floor(numel(tracks(i).mean) / 2);
      move = @(x) turn(x(1:n), x(n + 1:2 * n), x(end), message.interval);
      F = slopes(move, tracks(i).mean);
    end
    tracks(i).mean = move(tracks(i).mean);
    tracks(i).covariance = F * tracks(i).covariance * F' + message.Q;
  end
  for birth = model.births'
    labels = labels + 1;
    tracks(end + 1) = struct('label', labels, 'mean', birth.mean, ...
      'covariance', birth.covariance, 'unsent', [], 'hits', 0, 'misses', 0);
  end

  detected = false(1, numel(tracks));
  if ~iscell(message.scans), message.scans = num2cell(message.scans); end
  for j = 1:numel(message.scans)
    look = message.scans{j};
    sensor = sensors(strcmp({sensors.name}, look.sensor));
    measure = @(x) sensor.H * x;
    if isempty(sensor.H)
      [~, at] = ismember(sensor.measures, quantities);
      n = numel(look.position);
      seen = @(p, v) values(p, v, p - in_space(look.position), v - in_space(look.velocity), look.heading);
      measure = @(x) pick(seen(in_space(x(1:n)), in_space(x(n + 1:2 * n))), at);
    end
    free = reshape(look.measurements', size(sensor.R, 1), []); % a column for each
    for i = 1:numel(tracks) % The oldest choose first.
      t = tracks(i);
      H = sensor.H;
      residuals = free - measure(t.mean);
      if isempty(H)
        H = slopes(measure, t.mean);
        angles = strcmp(sensor.measures, 'bearing');
        residuals(angles, :) = wrap(residuals(angles, :));
      end
      S = H * t.covariance * H' + sensor.R;
      [distance, nearest] = min(sum(residuals .* (S \ residuals), 1));
      if ~isempty(free) && distance <= gate
        gain = t.covariance * H' / S;
        tracks(i).mean = t.mean + gain * residuals(:, nearest);
        tracks(i).covariance = t.covariance - gain * H * t.covariance;
        detected(i) = true;
        free(:, nearest) = [];
      end
    end
  end
  for i = 1:numel(tracks)
    tracks(i).hits = tracks(i).hits + detected(i);
    tracks(i).misses = (tracks(i).misses + ~isempty(message.scans)) * ~detected(i);
    tracks(i).unsent(end + 1, :) = tracks(i).mean'; % its states before it is confirmed
  end
  % An unconfirmed track ends at its first miss.
  tracks = tracks([tracks.misses] <= patience * ([tracks.hits] >= confirm));

  alive = {};
  for i = find([tracks.hits] >= confirm)
    t = tracks(i);
    alive{end + 1} = struct('id', t.label, 'state', t.mean, 'past', t.unsent(1:end - 1, :), 'covariance', t.covariance);
    tracks(i).unsent = [];
  end
  fprintf(replies, '%s\n', jsonencode(struct('step', message.step, 'tracks', {alive})));
  if exist('OCTAVE_VERSION', 'builtin'), fflush(replies); end
end
