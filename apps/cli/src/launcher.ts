#!/usr/bin/env node
// Starts the command from its bundle, with the code that V8 compiled in an earlier run.

// Node.js has compiled code for its own modules too, which is void once V8 has other settings.
import 'node:async_hooks';
import 'node:child_process';
import 'node:crypto';
import 'node:dns';
import 'node:fs/promises';
import 'node:net';
import 'node:tls';
import 'node:worker_threads';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { CachedFile, CachedScript, tuneV8 } from '@groundshift/launch';
import { ExitStatus } from './exit-status';
import type * as command from './main';

/** The build puts the bundle's digest here. */
declare const BUNDLE_DIGEST: string;

type Bundle = (require: NodeJS.Require, url: string) => typeof command;

const args = process.argv.slice(2);
// Each command runs other functions, and so has a cache of its own.
const name = /^[a-z]{1,20}$/.test(args.at(0) ?? '') ? args[0] : 'bare';
const url = new URL('command.js', import.meta.url);

// Node.js has this from version 21 on. Without it, `pg` loads all of `fetch` to learn where it runs.
Object.assign(globalThis, 'navigator' in globalThis ? {} : { navigator: { userAgent: 'Node.js' } });
tuneV8();
const bundle = new CachedScript(
  fileURLToPath(url),
  new CachedFile('code', BUNDLE_DIGEST, `-${name}.bin`),
);
process.once('exit', (status) => {
  if (status === ExitStatus.done || status === ExitStatus.incomplete) bundle.save();
});
await (bundle.script.runInThisContext() as Bundle)(createRequire(url), url.href).main(args);
