export * from './reference-residual.module';
