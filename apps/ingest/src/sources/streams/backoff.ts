const FIRST_PAUSE_S = 1;
const LONGEST_PAUSE_S = 60;
/** Casters ban an address that keeps sending a wrong password. */
const REFUSED_PAUSE_FACTOR = 10;

/** The pause before connecting again. It doubles, and is spread so that streams do not return as one. */
export function reconnectPauseS(failures: number, wasRefused: boolean): number {
  const pauseS = Math.min(LONGEST_PAUSE_S, FIRST_PAUSE_S * 2 ** (failures - 1));
  return pauseS * (wasRefused ? REFUSED_PAUSE_FACTOR : 1) * (0.5 + Math.random() / 2);
}
