/** `npm run test:full` runs every test at its full size. Otherwise the long ones are smaller, or have lower limits. */
export const FULL_SIZE = !!process.env.FULL_SIZE;

export const sized = (usual, full) => (FULL_SIZE ? full : usual);
