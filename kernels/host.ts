// What the kernels import from JavaScript.

/** Asks that `count` workers exist. They may join the work at any later time, or never. */
export declare function hire(count: i32): void;
