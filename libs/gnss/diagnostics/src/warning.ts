/** Something that was left out, assumed or found suspect. The message stands alone. */
export interface Warning {
  /** Stable and kebab-case, for programs: `reference-moved`. */
  code: string;
  message: string;
  station?: string;
  file?: string;
  line?: number;
  /** Set when something that the user supplied or asked for was left out: exit status 3. */
  leftOut?: boolean;
}
