/** What Linux's /proc says of processes. One that has ended meanwhile counts as nothing. */
import { readFileSync } from 'node:fs';
import { sum } from 'd3-array';

const TICKS_PER_S = 100;

function proc(path: string) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** A process and all that it has started. */
export function family(pid: number): number[] {
  const children = proc(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return [pid, ...children.flatMap((child) => family(Number(child)))];
}

export const programOf = (pid: number) => proc(`${pid}/comm`).trim();

/** The most that it has had resident, shared pages included. */
export const peakMb = (pid: number) =>
  Number(/VmHWM:\s*(\d+)/.exec(proc(`${pid}/status`))?.[1] ?? 0) * 0.001024;

/** User and system time: its own, and that of the descendants that have ended. */
export function cpuOf(pid: number) {
  const fields = proc(`${pid}/stat`).split(') ').at(-1)!.split(' ').map(Number);
  const seconds = (from: number) => sum(fields.slice(from, from + 2)) / TICKS_PER_S;
  return { ownS: seconds(11), endedS: seconds(13) };
}

/** All the CPU time that a running process and its descendants have used. */
export const familyCpuS = (pid: number) =>
  sum(family(pid).map(cpuOf), ({ ownS, endedS }) => ownS + endedS);
