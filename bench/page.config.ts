// npx playwright test --config bench/page.config.ts: times the workbench in JupyterLab.
import { defineConfig } from '@playwright/test';
import browserTests from '../ui-tests/playwright.config.js';

export default defineConfig(browserTests, { testDir: '.', testMatch: 'page.spec.ts' });
