/** The speed of light, in µm/s. */
export const LIGHT_SPEED = 2.99792458e14;

/** In km/s. */
export const LIGHT_SPEED_KM = LIGHT_SPEED / 1e9;

export const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);

/** Where the silicate feature peaks, in µm: the reference of optical depths and emissivities. */
export const SILICATE_PEAK = 9.7;
