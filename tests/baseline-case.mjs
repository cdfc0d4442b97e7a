/** A spectrum as the SciPy baseline takes it. The benchmark passes the built engine's functions. */
export function baselineCase({ segments, redshift }, { isUsable, parseFluxUnit }) {
  const { family, toFamily } = parseFluxUnit(segments[0].fluxUnit);
  const rows = segments.flatMap((segment) =>
    [...segment.wavelength].flatMap((lam, i) =>
      isUsable(segment, i)
        ? [[lam, segment.flux[i] * toFamily(lam), segment.sigma[i] * toFamily(lam)]]
        : [],
    ),
  );
  return { rows, instrument: segments[0].instrument[0], redshift, family };
}
