export { COMMAND_LINE, KeyService } from './access/key.service';
export * from './api-configuration';
export * from './api-server';
