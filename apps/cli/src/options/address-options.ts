import { type Command, InvalidArgumentError, Option } from 'commander';

const HIGHEST_PORT = 65_535;

export interface AddressOptions {
  host?: string;
  port?: number;
}

export interface CasterOption {
  casterPort?: number;
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new InvalidArgumentError(`Write a number from 0 to ${HIGHEST_PORT}.`);
}

export function casterOption(): Option {
  return new Option(
    '--caster-port <N>',
    'take the streams that receivers push; 0 takes a free port; default: none is opened',
  ).argParser(parsePort);
}

export function withAddressOptions(command: Command): Command {
  return command
    .option('--port <N>', 'default: GROUNDSHIFT_PORT, or 8080; 0 takes a free one', parsePort)
    .option('--host <ADDRESS>', 'default: GROUNDSHIFT_HOST, or 127.0.0.1');
}
