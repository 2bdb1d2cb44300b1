import { schemaDifference } from './schema-difference';

// An argument names another folder of schema files.
const difference = await schemaDifference(process.argv.at(2));
if (difference === '') {
  console.log('The migrations match the schema.');
} else {
  console.error(`The migrations lack this. Add it with: npm run db:migration -- NAME\n`);
  console.error(difference);
  process.exitCode = 1;
}
