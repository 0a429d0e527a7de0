/**
 * What replicas share: records that expire, and pools of reference keys. They are kept in memory or
 * in Redis, behind {@link dev.mayday.store.Store}.
 *
 * <p>Any operation may fail, and does so quickly. A call goes on without its result.
 */
@NullMarked
package dev.mayday.store;

import org.jspecify.annotations.NullMarked;
