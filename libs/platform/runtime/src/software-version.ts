import { readFileSync } from 'node:fs';
import { inPackage } from './package-root';

export const { version: SOFTWARE_VERSION } = JSON.parse(
  readFileSync(inPackage('package.json'), 'utf8'),
) as { version: string };
