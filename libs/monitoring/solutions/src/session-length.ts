/** The lengths that a session may have, as users write them. Each divides a day. */
export const SESSION_LENGTHS = ['1h', '2h', '3h', '4h', '6h', '12h', '24h'] as const;
export type SessionLength = (typeof SESSION_LENGTHS)[number];

export const hoursOf = (length: SessionLength): number => Number.parseInt(length);
