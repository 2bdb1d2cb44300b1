import { isAboutMovement, type Notice } from '@groundshift/alarms';
import { counted } from '@groundshift/diagnostics';
import { DAY_S, type TimeSpan } from '@groundshift/geodesy';
import type { Platform } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import type { Mail } from '@groundshift/outbound';
import type { renderReport } from '@groundshift/report';
import { ALL_TIME } from '@groundshift/store';

/** The last days that have solutions, so that a network which has fallen silent still gets a report that says so. */
async function periodOf({ store }: Platform, networkId: string, days: number): Promise<TimeSpan> {
  const latest = [...(await store.stationStates.latest(networkId)).values()];
  return { ...ALL_TIME, start: Math.max(0, ...latest.map(({ end }) => end - days * DAY_S)) };
}

/** The report of a network's last days as an attachment, with its active alarms in the text. */
export async function reportMail(
  platform: Platform,
  networkId: string,
  notice: Notice,
  days: number,
): Promise<Omit<Mail, 'to' | 'id'>> {
  const data = await new Operations(platform).results.reportData(
    networkId,
    await periodOf(platform, networkId, days),
  );
  const html = await platform.threads
    .of<{ renderReport: typeof renderReport }>('report')
    .run('renderReport', data);
  const active = (data.alarms ?? [])
    .filter(({ state }) => state !== 'cleared')
    .sort((a, b) => Number(isAboutMovement(b.kind)) - Number(isAboutMovement(a.kind)));
  const alarms = active.length > 0 ? counted(active.length, 'active alarm') : 'no active alarm';
  const lines = active.map(({ level, message }) => `${level.toUpperCase()}: ${message}`);
  return {
    subject: `${notice.text}: ${alarms}`,
    text: [
      `The report of the last ${counted(days, 'day')} of data is attached. It opens in any browser.`,
      '',
      ...lines,
      '',
    ].join('\n'),
    attachments: [{ filename: `report-${notice.at.slice(0, 10)}.html`, content: html }],
  };
}
