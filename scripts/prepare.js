// Builds dist/ for `npm pack` and for an install from a git URL, which runs `npm install` in a clone.
// `npm ci` is how a checkout is set up, and nothing there needs the build: the app and the tests read src/.
import { execSync } from 'node:child_process';

if (process.env.npm_command !== 'ci') execSync('npm run build', { stdio: ['ignore', 'inherit', 'inherit'] });
