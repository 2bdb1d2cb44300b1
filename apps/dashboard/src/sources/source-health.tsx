import type { VNode } from 'preact';
import type { SourceHealth, StreamFigures } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { Badge, decimal, moment, type Tone } from '@groundshift/presentation';
import { Facts } from '../controls/page';
import { ago, duration } from '../time';

const TONES: Record<SourceHealth['state'], Tone> = {
  working: 'good',
  starting: 'neutral',
  disabled: 'neutral',
  waiting: 'warning',
  unattended: 'warning',
  failing: 'critical',
};

export function SourceState({
  health: { state, message, problems },
}: {
  health: SourceHealth;
}): VNode {
  const latest = problems.at(0);
  return (
    <>
      <Badge tone={TONES[state]}>{state}</Badge>{' '}
      <small>
        {message ?? (latest && `Last problem ${ago(latest.last_at)}: ${latest.message}`)}
      </small>
    </>
  );
}

export function describeFlow({ stream, files }: SourceHealth): string {
  if (files) return `${counted(files.taken, 'file')} taken, ${files.waiting} waiting`;
  if (!stream) return '';
  const { epochs, latency_s: latencyS } = stream;
  if (latencyS === null) return counted(epochs, 'epoch');
  return `${counted(epochs, 'epoch')}, ${latencyS < 60 ? `${decimal(latencyS)} s` : duration(latencyS)} behind`;
}

function streamFacts(stream: StreamFigures): Record<string, string | number | null> {
  return {
    'Last epoch': stream.last_epoch && moment(stream.last_epoch),
    Connections: stream.connections,
    Received: `${counted(stream.bytes, 'byte')}, ${counted(stream.frames, 'frame')}, ${counted(stream.ephemerides, 'ephemeris', 'ephemerides')}`,
    Discarded: `${counted(stream.skipped_bytes, 'byte')} outside frames, ${counted(stream.bad_checksums, 'bad checksum')}`,
    Messages: Object.entries(stream.messages)
      .map(([type, count]) => `${type} × ${count}`)
      .join(', '),
  };
}

export function HealthDetails({ health }: { health: SourceHealth }): VNode {
  const { stream, files, worker, last_data_at, problems } = health;
  return (
    <>
      <Facts
        facts={{
          State: <SourceState health={health} />,
          Worker: worker,
          'Last data': last_data_at ? `${ago(last_data_at)}; ${describeFlow(health)}` : 'None yet',
          'Last file': files?.last_name,
          ...(stream && streamFacts(stream)),
        }}
      />
      <h3>Problems</h3>
      {problems.length === 0 && <p class="empty">None.</p>}
      <ol class="timeline">
        {problems.map(({ code, message, count, last_at }) => (
          <li>
            <strong>{code}</strong>{' '}
            <span class="muted">
              {counted(count, 'time')}, last {ago(last_at)}
            </span>
            <p>{message}</p>
          </li>
        ))}
      </ol>
    </>
  );
}
