/** The installed commands, which share one bundle. Loading a command's module runs it. */
export const commands = {
  cli: (): Promise<unknown> => import('../main.js'),
  csdp: (): Promise<unknown> => import('../csdp/main.js'),
};
