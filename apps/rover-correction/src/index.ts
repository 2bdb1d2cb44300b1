export * from './rover-correction.module';
