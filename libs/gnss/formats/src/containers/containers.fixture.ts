import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';

/** A zip as written to a pipe: sizes and checksums follow the data. */
export function streamedZip(files: Record<string, Uint8Array>, isStored = false) {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((_error, chunk) => chunks.push(chunk));
  for (const [name, content] of Object.entries(files)) {
    const member = isStored ? new ZipPassThrough(name) : new ZipDeflate(name);
    member.mtime = '2021-03-04';
    zip.add(member);
    member.push(content, true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

export function tar(files: Record<string, Uint8Array>) {
  const blocks = Object.entries(files).flatMap(([name, content]) => {
    const header = Buffer.alloc(512);
    header.write(name);
    header.write(content.length.toString(8).padStart(11, '0'), 124);
    header.write('0', 156);
    header.write('ustar', 257);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** What `compress` writes, for as long as it does not clear its table. */
export function unixCompress(content: Uint8Array) {
  const bytes = [0x1f, 0x9d, 0x90];
  const table = new Map<number, number>();
  let [width, bits, bitCount] = [9, 0, 0];
  const write = (code: number) => {
    bits |= code << bitCount;
    for (bitCount += width; bitCount >= 8; bitCount -= 8, bits >>>= 8) bytes.push(bits & 0xff);
  };
  let prefix = content[0];
  for (const byte of content.subarray(1)) {
    const known = table.get(prefix * 256 + byte);
    if (known === undefined) {
      write(prefix);
      const code = 257 + table.size;
      if (code < 2 ** 16) table.set(prefix * 256 + byte, code);
      if (code === 2 ** width && width < 16) width++;
    }
    prefix = known ?? byte;
  }
  write(prefix);
  return Buffer.from(bitCount > 0 ? [...bytes, bits] : bytes);
}

/** `smallFile()` of the RINEX fixture, through `bzip2 -9`. */
export const SMALL_FILE_BZIP2 = Buffer.from(
  'QlpoOTFBWSZTWZzYgikAACJeAHiQyBP/4T/v3WAwAPRQZCFPKn6TNEQxkno1GmT2lBhVPyo2oAaANAA0Aw0Mhpk0' +
    'AxDTTRoaMxVLU0w0QikLbWONZZaJE1pgBFEDnZkg6/GeT44lDwOSmRsNpYYpfy/WAgepobDN4KZlQBOOl/xbol1Z' +
    'DA4GiDJGRUIcUANChU4XKqhMtGe5ARAhlBDES0KvxMDIvQgXRAcW+psZBEcYnqaH1ok3TRqlIg3y2UijUYEGWwJZ' +
    'ZsLElGAU7n9gXjqde+PbCuooJw4r9xr/dJ1szhPfQAWd4Xq3HxSIdwqvpFGwcNdylthPZ4iGSG8W/4u5IpwoSE5s' +
    'QRSA',
  'base64',
);
