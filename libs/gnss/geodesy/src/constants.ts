export const SPEED_OF_LIGHT_M_PER_S = 299_792_458;
export const EARTH_ROTATION_RAD_PER_S = 7.2921151467e-5;
export const WGS84_SEMI_MAJOR_AXIS_M = 6_378_137;
export const WGS84_FLATTENING = 1 / 298.257223563;
export const RADIANS_PER_DEGREE = Math.PI / 180;
/** Times `x_satellite · y_station − y_satellite · x_station`, the Earth's turn during the light time. */
export const SAGNAC_PER_M = EARTH_ROTATION_RAD_PER_S / SPEED_OF_LIGHT_M_PER_S;
