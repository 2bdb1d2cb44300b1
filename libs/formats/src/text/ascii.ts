export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const AMPERSAND = 0x26;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const GREATER_THAN = 0x3e;
