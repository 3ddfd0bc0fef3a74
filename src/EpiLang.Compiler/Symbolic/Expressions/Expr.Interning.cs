using System.Runtime.CompilerServices;

namespace EpiLang.Compiler.Symbolic.Expressions;

// This part makes equal expressions one object, a technique known as hash consing.
internal sealed partial class Expr
{
    /// <summary>The one expression with exactly these parts, which must already be in normal form.</summary>
    private static Expr Intern(
        Op op,
        Expr[] args,
        Rational? number = null,
        Symbol? symbol = null,
        Function? function = null
    ) => InternTable.GetOrAdd(op, args, number ?? Rational.Zero, symbol, function);

    private bool HasParts(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function) =>
        Op == op
        && SymbolOrNull == symbol
        && FunctionOrNull == function
        && Number == number
        && Args.SequenceEqual(args);

    /// <summary>
    /// A chained hash table of all expressions. It holds them weakly, so that a long-lived program does not keep the
    /// models that it has dropped.
    /// </summary>
    private static class InternTable
    {
        // The count is always a power of two, so that a mask picks the bucket.
        private const int InitialBucketCount = 1024;

        private static readonly Lock TableLock = new();
        private static Entry?[] buckets = new Entry?[InitialBucketCount];
        private static int entryCount;

        public static Expr GetOrAdd(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function)
        {
            int hash = HashOf(op, args, number, symbol, function);
            lock (TableLock)
            {
                for (var entry = buckets[BucketOf(hash)]; entry is not null; entry = entry.Next)
                {
                    if (entry.Hash != hash || !entry.Target.TryGetTarget(out var existing))
                        continue;
                    if (existing.HasParts(op, args, number, symbol, function))
                        return existing;
                }

                if (entryCount >= buckets.Length)
                    Rehash();
                var created = new Expr(op, args, number, symbol, function, hash);
                Insert(new Entry(hash, new WeakReference<Expr>(created)));
                return created;
            }
        }

        private static int HashOf(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function)
        {
            int symbolHash = RuntimeHelpers.GetHashCode(symbol);
            int functionHash = RuntimeHelpers.GetHashCode(function);
            int hash = HashCode.Combine((int)op, number.GetHashCode(), symbolHash, functionHash);
            foreach (var arg in args)
                hash = hash * 31 + arg.hash;
            return hash;
        }

        private static int BucketOf(int hash) => hash & (buckets.Length - 1);

        /// <summary>Drops the entries of collected expressions, and doubles the table if that frees too few.</summary>
        private static void Rehash()
        {
            var liveEntries = new List<Entry>();
            foreach (var first in buckets)
            {
                for (var entry = first; entry is not null; entry = entry.Next)
                {
                    if (entry.Target.TryGetTarget(out _))
                        liveEntries.Add(entry);
                }
            }

            bool isOverHalfFull = 2 * liveEntries.Count > buckets.Length;
            buckets = new Entry?[isOverHalfFull ? 2 * buckets.Length : buckets.Length];
            entryCount = 0;
            liveEntries.ForEach(Insert);
        }

        private static void Insert(Entry entry)
        {
            int bucket = BucketOf(entry.Hash);
            entry.Next = buckets[bucket];
            buckets[bucket] = entry;
            entryCount++;
        }

        private sealed class Entry(int hash, WeakReference<Expr> target)
        {
            public int Hash => hash;

            public WeakReference<Expr> Target => target;

            public Entry? Next { get; set; }
        }
    }
}
