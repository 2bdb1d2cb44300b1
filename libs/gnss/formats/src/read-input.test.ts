import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { SMALL_FILE_BZIP2, streamedZip, tar, unixCompress } from './containers/containers.fixture';
import { INPUT_LIMITS } from './limits';
import { readInput } from './read-input';
import { bytesOf, read } from './reading.fixture';
import { compactRinex } from './rinex/hatanaka.fixture';
import { epoch2, header, labelled, smallFile, START, textOf, types2 } from './rinex/rinex.fixture';

const TEXT = smallFile();
const PLAIN = bytesOf(TEXT);
const { pieces: PIECES } = await read(PLAIN);

const withComment = (comment: string) => TEXT.replace('\n', `\n${labelled(comment, 'COMMENT')}\n`);

describe('the same data', () => {
  const forms = Object.entries<string | Uint8Array>({
    CRLF: TEXT.replaceAll('\n', '\r\n'),
    'CR alone': TEXT.replaceAll('\n', '\r'),
    'CR CR LF': TEXT.replaceAll('\n', '\r\r\n'),
    'a byte-order mark': `\xef\xbb\xbf${TEXT}`,
    'UTF-16': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
    'a Latin-1 comment': withComment('Universit\xe9'),
    'a GBK comment': withComment('\xc4\xcf\xc9\xb3'),
    'a UTF-8 comment padded by characters': Buffer.from(withComment('南沙')),
    'trimmed blanks': TEXT.replace(/ +$/gm, ''),
    'padded lines': TEXT.replace(/^.+$/gm, (line) => line.padEnd(80)),
    'small letters': TEXT.toLowerCase().replace('gd07', 'GD07'),
    'decimal commas': TEXT.replaceAll('.', ','),
    'blank lines around it': `\n\n${TEXT}\n\n`,
    'no last line ending': TEXT.slice(0, -1),
    'a DOS end mark': `${TEXT}\x1a`,
    gzip: gzipSync(PLAIN),
    'gzip in two members': Buffer.concat(
      [PLAIN.subarray(0, 99), PLAIN.subarray(99)].map((part) => gzipSync(part)),
    ),
    'gzip padded with zeros': Buffer.concat([gzipSync(PLAIN), Buffer.alloc(100)]),
    'Unix compress': unixCompress(PLAIN),
    bzip2: SMALL_FILE_BZIP2,
    zip: zipSync({ a: PLAIN }),
    'a stored zip': zipSync({ a: PLAIN }, { level: 0 }),
    'a streamed zip': streamedZip({ a: PLAIN }),
    'a streamed, stored zip': streamedZip({ a: PLAIN }, true),
    'tar.gz': gzipSync(tar({ a: PLAIN })),
    'Hatanaka in .Z in zip in gzip': gzipSync(
      zipSync({ a: unixCompress(bytesOf(compactRinex(TEXT))) }),
    ),
  });

  it.each(forms)('comes of %s, under any name and in any chunks', async (_form, content) => {
    for (const chunkBytes of [1, 7, 2 ** 20]) {
      const result = await read(content, { name: 'photo.JPG', chunkBytes });
      expect(result.pieces).toEqual(PIECES);
      expect(result.codes).toEqual([]);
    }
  });

  it.each([
    ['GBK', '\xc4\xcf\xc9\xb3', '南沙'],
    ['UTF-8', '\xe5\x8d\x97\xe6\xb2\x99', '南沙'],
    ['Latin-1', 'Z\xfcrich', 'Zürich'],
  ])('has a marker name in %s', async (_encoding, bytes, name) => {
    expect((await read(smallFile(bytes))).pieces[0].header.markerName).toBe(name);
  });
});

describe('files joined end to end', () => {
  it('may overlap, and differ in version and compression', async () => {
    const later = textOf(header('2.11', [types2('L1')]), epoch2(30, { G01: [5] }));
    const result = await read(later + compactRinex(TEXT) + TEXT);
    expect(result.times).toEqual([START, START + 10, START + 20, START + 30]);
    expect(result.codes).toEqual([]);
  });
});

describe('archives', () => {
  const members = { cut: PLAIN.subarray(0, 100), 'notes/README': bytesOf('Hello'), good: PLAIN };

  it.each([zipSync, streamedZip, tar])('are read past a broken member (%#)', async (pack) => {
    const result = await read(pack(members), { name: 'day' });
    expect(result.files.map(({ file }) => file)).toEqual([
      'day/cut',
      'day/notes/README',
      'day/good',
    ]);
    expect(result.errors).toMatchObject([{ code: 'truncated-header', place: { file: 'day/cut' } }]);
    expect(result.pieces).toEqual(PIECES);
  });

  it('never name a member outside themselves', async () => {
    const { files } = await read(zipSync({ '/../..\\up/\x1ba.rnx': PLAIN }), { name: 'day.zip' });
    expect(files[0].file).toBe('day.zip/up/?a.rnx');
  });

  it('give nothing of a member that fails its checksum', async () => {
    const zip = bytesOf(zipSync({ a: PLAIN }, { level: 0 }));
    zip.write('9', zip.indexOf('21000010.125'));
    expect(await read(zip)).toMatchObject({ pieces: [], codes: ['damaged-file'] });
  });

  it('give the whole epochs before a cut', async () => {
    const result = await read(gzipSync(PLAIN, { level: 0 }).subarray(0, -20));
    expect(result.times).toEqual([START, START + 10]);
    expect(result.errors).toMatchObject([{ code: 'truncated-file' }]);
  });
});

describe('a file that we do not use', () => {
  it.each<[string, string | Uint8Array]>([
    ['SOURCE.txt', 'Data by courtesy of the survey office.\n'],
    ['stations.csv', 'id,role,x,y,z\n'],
    ['stations.xlsx', zipSync({ '[Content_Types].xml': PLAIN.subarray(90), 'xl/a': PLAIN })],
    ['igs.snx', '%=SNX 2.02 IGS\n'],
    ['gd070630.21m', labelled('     2.11           METEOROLOGICAL DATA', 'RINEX VERSION / TYPE')],
    ['igs.clk', labelled('     3.00           C', 'RINEX VERSION / TYPE')],
    ['GD07.T02', '\0\x01\x02'],
    ['._gd070630.21o', '\0\x05\x16\x07'],
    ['.keep', ''],
  ])('is named, and no loss: %s', async (name, content) => {
    const result = await read(content, { name });
    expect(result.files).toMatchObject([{ kind: 'unknown' }]);
    expect(result.warnings).toMatchObject([{ file: name }]);
    expect(result.isIncomplete).toBe(false);
  });
});

describe('a file that should have held data', () => {
  it.each([
    ['gd070630.21o', '', 'is empty'],
    ['gd070630.21d.Z', '<!DOCTYPE html><title>Sign in</title>', 'a web page'],
    ['gd07.rnx', 'nonsense', 'The name promises GNSS data'],
    ['gd07', TEXT.slice(90), 'looks like RINEX'],
    ['gd07.7z', '7z\xbc\xaf\x27\x1c', '7-Zip is not supported'],
    ['gd07', TEXT.replace('3.04', '5.00'), 'RINEX 5.00 is not supported'],
  ])('is an error with its cause: %s (%#)', async (name, content, cause) => {
    const { errors } = await read(content, { name });
    expect(errors).toMatchObject([{ place: { file: name } }]);
    expect(errors[0].message).toContain(cause);
  });
});

describe('limits', () => {
  const nested = (depth: number): Buffer => (depth === 0 ? PLAIN : gzipSync(nested(depth - 1)));

  it.each([
    ['fileBytes', PLAIN, PLAIN.length],
    ['expandedBytes', nested(1), PLAIN.length],
    ['nesting', nested(3), 3],
    ['members', zipSync({ a: PLAIN, b: PLAIN, c: PLAIN }), 3],
  ])('allow %s up to the limit and no further', async (limit, content, most) => {
    const readWith = (value: number) =>
      read(content, { limits: { ...INPUT_LIMITS, [limit]: value } });
    expect((await readWith(most)).codes).toEqual([]);
    expect((await readWith(most - 1)).codes).toEqual(['limit-exceeded']);
  });

  it('stop a file that expands a thousandfold, long before its end', async () => {
    const padding = gzipSync(Buffer.alloc(2 ** 24, ' '));
    let given = 0;
    function* chunks() {
      yield gzipSync(PLAIN);
      for (; given < 1000; given++) yield padding;
    }
    const codes = [];
    for await (const item of readInput({ name: 'a.gz', chunks: chunks() })) {
      if (item.type === 'error') codes.push(item.error.code);
    }
    expect(codes).toEqual(['limit-exceeded']);
    expect(given).toBeLessThan(10);
  });
});
