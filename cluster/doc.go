// Package cluster runs one branch-and-bound search on many machines, over NATS
// JetStream. It reports an optimum only when every subtree is accounted for,
// whichever workers, coordinators or servers stop on the way.
//
// Every process builds the same [Job]. One calls [Job.Solve], and any number call
// [Job.Work]. The caller supplies the connection, and with it credentials and TLS.
// A server older than NATS 2.9.0 gives [errors.ErrUnsupported]. One with no JetStream
// may still be starting, so it is waited for, up to [Job.Patience].
// Package embedded starts a server for those who have none.
package cluster
