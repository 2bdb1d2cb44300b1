// What the kernels and their callers must agree on. To AssemblyScript, a `number` is a double, and a
// whole constant without a type is an integer.

/** Loss-of-lock bit 0: the phase may have slipped since the track's previous row. */
export const LOCK_LOST = 1;
/** Loss-of-lock bit 1: the phase may be off by half a cycle. */
export const HALF_CYCLE = 2;

/** A station has at most this many signals in a band, so that two stations' fit into a byte. */
export const MOST_SIGNALS = 16;
/** Where two bands stand side by side, the second's channels are this much higher than the first's. */
export const SECOND_BAND_OFFSET = 16;

/**
 * At any one epoch, a phase depends on four quantities of the rover: east, north, up and its zenith
 * delay. Each block of parameters says how it makes those quantities change with time.
 */
export const QUANTITIES = 4;
export const ZENITH = 3;

/** Over a longer gap, the ionosphere can hide a slip of one cycle. */
export const LONGEST_GAP_S: number = 130;
/** The most that one satellite can cost an explanation, as twice the negative logarithm of a likelihood. */
export const WILD_COST: number = 20;

/** Satellite states are for this long before each epoch; a station adds the rest of its light time. */
export const NOMINAL_LIGHT_TIME_S: number = 0.075;
export const TIDE_STEP_S: number = 600;

/** The places in a row's satellite motion, which begins with the position. */
export const MOTION_VELOCITY = 3;
export const MOTION_CLOCK = 6;
/** The part of a range's rate that is not motion along the line of sight. */
export const MOTION_DRIFT = 7;
export const MOTION_ACCELERATION = 8;
export const MOTION_WIDTH = 9;

/** A RINEX field is a value (F14.3), a loss-of-lock digit and a signal strength digit. */
export const FIELD_WIDTH = 16;
export const VALUE_WIDTH = 14;
/** Year, month, day, hour and minute. */
export const DATE_FIELDS = 5;
