import { isPushed, type SourceHealth, type SourceView } from '@groundshift/contracts';
import { LOST_SECRET_MESSAGE, shownSettings, type StoredSource } from '@groundshift/store';
import { addressOf, pushHealthOf, type PushPorts } from './push-view';

const NO_REPORT = {
  state: 'starting',
  message: null,
  last_data_at: null,
  problems: [],
  stream: null,
  files: null,
} satisfies StoredSource['report'];

/** What a former owner last reported must not pass for the present. */
function healthOf({ settings, owner, report, lost }: StoredSource): Omit<SourceHealth, 'worker'> {
  const reported = report ?? NO_REPORT;
  if (!settings.enabled) return { ...reported, state: 'disabled', message: null };
  if (lost.length > 0) return { ...reported, state: 'failing', message: LOST_SECRET_MESSAGE };
  if (owner !== null) return reported;
  return { ...reported, state: 'unattended', message: 'No ingest worker has taken it yet.' };
}

/** The names of the operator's machines are for the operator alone. */
export function sourceView(
  source: StoredSource & { madePassword?: string },
  { operator }: { operator: boolean },
  ports: PushPorts,
): SourceView {
  const { id, settings } = source;
  const stored = {
    created_at: source.createdAt.toISOString(),
    has_password: source.password !== null,
    health: { ...healthOf(source), worker: operator ? source.owner : null },
  };
  if (!isPushed(settings)) return { id, ...shownSettings(settings), ...stored };
  return {
    id,
    ...settings,
    ...stored,
    has_password: true,
    health: pushHealthOf({ id, settings }, stored.health, ports),
    address: addressOf(settings, ports),
    password: source.madePassword,
  };
}
