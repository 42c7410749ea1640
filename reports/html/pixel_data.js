// Reads what pixel_data.cc wrote. Exact values and sample points are in thousandths.

async function inflate(base64) {
  const packed = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function readPixelData(base64) {
  const bytes = await inflate(base64);
  let at = 0;

  // No bit operators on the sum, which may pass 32 bits.
  function number() {
    let zigzag = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      more = bytes[at] >= 128;
      zigzag += (bytes[at++] & 127) * weight;
    }
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  function series() {
    const [length, order] = [number(), number()];
    const values = new Float64Array(length).map(number);
    for (let round = 0; round < order; ++round) {
      for (let i = 1; i < length; ++i) values[i] += values[i - 1];
    }
    return values;
  }

  // As r, g, b and a of each pixel.
  function samples(Type, restore = value => value) {
    const planes = series();
    const pixels = planes.length / 4;
    return new Type(planes.length).map((_, i) => restore(planes[i % 4 * pixels + (i >> 2)], i));
  }

  const judged = samples(Uint8Array);
  const exact = samples(Int32Array);
  const expected = samples(Uint8Array, (step, i) => step + Math.trunc((exact[i] + 500) / 1000));
  const actual = samples(Uint8Array, (step, i) => step + expected[i]);
  const [src, dst, mask] = [samples(Uint8Array), samples(Uint8Array), samples(Uint8Array)];
  const [opacity, across, down] = [series(), series(), series()];
  return {judged, exact, expected, actual, src, dst, mask, opacity, across, down};
}
