// Runs a table of inputs, for validate.py parity. Rows in and out are float64.
const INPUTS = 18, OUTPUTS = 10;

function eachRow(bytes, compute) {
  const inputs = new Float64Array(bytes), rows = inputs.length / INPUTS;
  const outputs = new Float64Array(rows * OUTPUTS);
  for (let row = 0; row < rows; row++) {
    outputs.set(compute(inputs.subarray(row * INPUTS, (row + 1) * INPUTS)), row * OUTPUTS);
  }
  return new Uint8Array(outputs.buffer);
}

export function runOurs(spa, bytes) {
  return eachRow(bytes, ([year, month, day, hour, minute, second, timezone, latitude, longitude, ...rest]) => {
    const [elevation, pressure, temperature, delta_ut1, delta_t, slope, azm_rotation, atmos_refract, code] = rest;
    const options = { timezone, elevation, pressure, temperature, delta_ut1, delta_t, slope, azm_rotation, atmos_refract, function: code };
    try {
      return [...Object.values(spa({ year, month, day, hour, minute, second }, latitude, longitude, options)), 0];
    } catch (error) {
      if (!error.code) throw error;
      return [...Array(OUTPUTS - 1).fill(NaN), error.code];
    }
  });
}

export function runNrel(module, bytes) {
  return eachRow(bytes, (row) => {
    const address = module._spa_calculate_wrapper(...row);
    const values = Array.from({ length: OUTPUTS - 1 }, (_, i) => module.getValue(address + 8 * i, "double"));
    values.push(module.getValue(address + 8 * (OUTPUTS - 1), "i32"));
    module._spa_free_result(address);
    return values;
  });
}
