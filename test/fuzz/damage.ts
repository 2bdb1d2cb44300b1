import fc from 'fast-check';

export type Damage = (bytes: Buffer) => Buffer;

/** Bytes that mean something to a reader get deeper into it than random ones. */
const TELLING_BYTES = [...Buffer.from('0123456789  \n\n\r.,-+&>*#DEGRC\0')];
const TELLING_WORDS = ['999', '-1', '9e99', 'NaN', '3&', '9&1', '4  9', '\n\n', '99999999999999'];
const MOST_DAMAGES = 5;

const share = fc.noBias(fc.nat(999_999)).map((millionths) => millionths / 1e6);
const length = fc.integer({ min: 1, max: 200 });
const insertion = fc.oneof(
  fc.array(fc.constantFrom(...TELLING_BYTES), { minLength: 1, maxLength: 3 }).map(Buffer.from),
  fc.uint8Array({ minLength: 1, maxLength: 8 }).map(Buffer.from),
  fc.constantFrom(...TELLING_WORDS).map(Buffer.from),
);

const placeIn = ({ length }: { length: number }, at: number) => Math.floor(at * length);

function splice(at: number, removed: number, added: Uint8Array = Buffer.alloc(0)): Damage {
  return (bytes) => {
    const start = placeIn(bytes, at);
    return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + removed)]);
  };
}

function onLines(change: (lines: string[]) => string[]): Damage {
  return (bytes) => Buffer.from(change(bytes.toString('latin1').split('\n')).join('\n'), 'latin1');
}

const damage: fc.Arbitrary<Damage> = fc.oneof(
  fc.tuple(share, insertion).map(([at, added]) => splice(at, added.length, added)),
  fc.tuple(share, insertion).map(([at, added]) => splice(at, 0, added)),
  fc.tuple(share, length).map(([at, removed]) => splice(at, removed)),
  fc.tuple(share, length).map(([at, zeros]) => splice(at, zeros, Buffer.alloc(zeros))),
  share.map((at) => onLines((lines) => lines.toSpliced(placeIn(lines, at), 1))),
  fc
    .tuple(share, share)
    .map(([from, to]) =>
      onLines((lines) => lines.toSpliced(placeIn(lines, to), 0, lines[placeIn(lines, from)])),
    ),
  share.map((at) => (bytes) => Buffer.concat([bytes.subarray(0, placeIn(bytes, at)), bytes])),
);

/** A few faults of disks, links and editors at once. */
export const damages: fc.Arbitrary<Damage> = fc
  .array(damage, { minLength: 1, maxLength: MOST_DAMAGES })
  .map((steps) => (bytes) => steps.reduce((damaged, step) => step(damaged), bytes));
