export const ExitStatus = {
  done: 0,
  ourFault: 1,
  unusableInput: 2,
  /** Done, but something named was left out. */
  incomplete: 3,
} as const;
