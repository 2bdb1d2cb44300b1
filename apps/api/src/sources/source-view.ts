import type { SourceHealth, SourceView } from '@groundshift/contracts';
import type { StoredSource } from '@groundshift/store';

const NO_REPORT = {
  state: 'starting',
  message: null,
  last_data_at: null,
  problems: [],
  stream: null,
  files: null,
} satisfies StoredSource['report'];

/** What a former owner last reported must not pass for the present. */
function healthOf({ settings, owner, report }: StoredSource): Omit<SourceHealth, 'worker'> {
  const reported = report ?? NO_REPORT;
  if (!settings.enabled) return { ...reported, state: 'disabled', message: null };
  if (owner !== null) return reported;
  return { ...reported, state: 'unattended', message: 'No ingest worker has taken it yet.' };
}

/** The names of the operator's machines are for the operator alone. */
export function sourceView(source: StoredSource, { operator }: { operator: boolean }): SourceView {
  return {
    id: source.id,
    ...source.settings,
    created_at: source.createdAt.toISOString(),
    has_password: source.password !== null,
    health: { ...healthOf(source), worker: operator ? source.owner : null },
  };
}
