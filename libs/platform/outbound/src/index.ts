export * from './address-guard';
export * from './guarded-request';
export * from './mailer';
export * from './webhook';
