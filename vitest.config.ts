import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    // `--mode external` runs the checks that need other programs, which `npm test` must do without.
    include: [mode === 'external' ? 'tests/**/*.external.ts' : 'tests/**/*.test.ts'],
    globalSetup: ['viewer/build.js', 'tests/cli/setup.ts'],
    maxWorkers: '100%',
    // Files share their modules, and so the code that the engine has optimised.
    isolate: false,
    restoreMocks: true,
    // Machines vary widely in speed, and no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
