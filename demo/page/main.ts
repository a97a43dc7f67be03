import { initActivity } from './activity.js';
import { showDevices } from './devices.js';
import { setText } from './dom.js';
import { initSetup } from './setup.js';
import { solve } from './solve-view.js';

const VIEWS = ['solve', 'model', 'compare', 'method'] as const;

const currentView = (): (typeof VIEWS)[number] => VIEWS.find((view) => location.hash === `#${view}`) ?? 'solve';

/** The other views set themselves up when they are first imported. */
function route(): void {
  const view = currentView();
  for (const part of document.querySelectorAll<HTMLElement>('[data-views]')) {
    part.hidden = !part.dataset.views?.includes(view);
  }
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a')) {
    link.ariaCurrent = link.hash === `#${view}` ? 'page' : null;
  }
  setText('run', view === 'compare' ? 'Compare' : 'Solve');
  if (view === 'model') import('./model-view.js');
  if (view === 'compare') import('./compare-view.js');
  if (view === 'method') import('./method-view.js');
}

initActivity();
initSetup(async (source) => {
  if (currentView() === 'compare') return (await import('./compare-view.js')).compare(source);
  // A file can be dropped on any view.
  if (currentView() !== 'solve') location.hash = 'solve';
  return solve(source);
});
addEventListener('hashchange', route);
route();
showDevices();
