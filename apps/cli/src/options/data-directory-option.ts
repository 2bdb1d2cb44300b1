import { Option } from 'commander';

export interface DataDirectoryOption {
  dataDir?: string;
}

export function dataDirectoryOption(): Option {
  return new Option(
    '--data-dir <DIR>',
    'the embedded database, unless DATABASE_URL is set; default: GROUNDSHIFT_DATA_DIR, or ./groundshift-data',
  );
}
