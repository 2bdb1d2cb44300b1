import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { filesBelow } from './files-below';

const LIBRARY = 'libs/gnss/kernels';
const GENERATED = join(LIBRARY, 'src/generated');
const SHARED_CONSTANTS = [join(LIBRARY, 'src/constants.ts'), 'libs/gnss/geodesy/src/constants.ts'];
/** 32 MiB, which a day of four systems fits into. A page takes no memory until it is used. */
const INITIAL_PAGES = 512;

const OPTIONS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--enable', 'simd'],
  // Nothing is freed within a call, and everything after it.
  ...['--runtime', 'stub', '--initialMemory', String(INITIAL_PAGES)],
  // Vectors pass between the kernels' own functions, and never to JavaScript.
  ...['--disableWarning', '112'],
  // The names of the functions let a profile or a stack trace show them.
  ...['--bindings', 'raw', '--debug'],
  ...['--uncheckedBehavior', process.env.CHECK_KERNELS ? 'never' : 'always'],
];

const AMENDMENTS: [file: string, pattern: RegExp, replacement: string][] = [
  // The command's bundle is a script, in which a module cannot wait as it loads.
  ['module.js', /async (function instantiate)/, '$1'],
  ['module.js', /await WebAssembly\.instantiate/, 'new WebAssembly.Instance'],
  ['module.d.ts', /Promise<(.*)>/, '$1'],
  // The bindings take a missing field for null, which their declarations do not say.
  ['module.d.ts', /^( +\w+)(: .* \| null \| TOmittable;)$/gm, '$1?$2'],
];

/** Compiles the kernels to WebAssembly and to a module that calls it, unless their source is unchanged. */
export async function compileKernels(): Promise<void> {
  const sources = [...filesBelow(join(LIBRARY, 'assembly'), '.ts'), ...SHARED_CONSTANTS];
  const inputs = [...sources, 'node_modules/assemblyscript/package.json', import.meta.filename];
  const texts = inputs.map((path) => fs.readFileSync(path, 'utf8'));
  const digest = createHash('sha256')
    .update([...texts, ...OPTIONS].join())
    .digest('hex');
  const stamp = join(GENERATED, 'source.sha256');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;

  const { default: asc } = await import('assemblyscript/asc');
  const binary = join(GENERATED, 'module.wasm');
  const entry = join(LIBRARY, 'assembly/index.ts');
  const { error } = await asc.main([entry, '--outFile', binary, ...OPTIONS], {
    stderr: process.stderr,
  });
  if (error) throw error;
  // As text in a module, the code is found wherever a bundler or a test runner puts that module.
  const code = fs.readFileSync(binary).toString('base64');
  fs.writeFileSync(join(GENERATED, 'code.ts'), `export const CODE: string = '${code}';\n`);
  for (const [name, pattern, replacement] of AMENDMENTS) {
    const text = fs.readFileSync(join(GENERATED, name), 'utf8');
    if (text.search(pattern) < 0) throw new Error(`The kernels' ${name} no longer has ${pattern}`);
    fs.writeFileSync(join(GENERATED, name), text.replace(pattern, replacement));
  }
  fs.writeFileSync(stamp, digest);
}
