const { BYTES_PER_ELEMENT } = Float64Array;

/**
 * An SQL aggregate of numeric columns as one run of bytes, with NaN for null. Parsing a decade of
 * hourly rows one by one would take seconds, and hold up everything else.
 */
export function packColumns(columns: string[], order: string, condition = 'true'): string {
  const values = columns.map((column) => `float8send(COALESCE((${column})::float8, 'NaN'))`);
  return `COALESCE(string_agg(${values.join(' || ')}, '' ORDER BY ${order}) FILTER (WHERE ${condition}), '')`;
}

export function unpackColumns(packed: Buffer, width: number): Float64Array[] {
  const count = packed.length / (BYTES_PER_ELEMENT * width);
  return Array.from({ length: width }, (_, column) =>
    new Float64Array(count).map((_, row) =>
      packed.readDoubleBE(BYTES_PER_ELEMENT * (row * width + column)),
    ),
  );
}
