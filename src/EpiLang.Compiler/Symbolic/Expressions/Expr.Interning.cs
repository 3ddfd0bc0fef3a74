using System.Runtime.CompilerServices;

namespace EpiLang.Compiler.Symbolic.Expressions;

internal sealed partial class Expr
{
    private static Expr Make(
        Op op,
        Expr[] args,
        Rational? number = null,
        Symbol? symbol = null,
        Function? function = null
    ) => Table.Intern(op, args, number ?? Rational.Zero, symbol, function);

    /// <summary>Holds each expression once, and weakly, so that a long-lived program does not keep the models that it has dropped.</summary>
    private static class Table
    {
        private static readonly Lock Gate = new();
        private static Entry?[] buckets = new Entry?[1024];
        private static int count;

        public static Expr Intern(Op op, Expr[] args, Rational number, Symbol? symbol, Function? function)
        {
            int hash = HashCode.Combine(
                (int)op,
                number.GetHashCode(),
                RuntimeHelpers.GetHashCode(symbol),
                RuntimeHelpers.GetHashCode(function)
            );
            foreach (var arg in args)
                hash = hash * 31 + arg.hash;
            lock (Gate)
            {
                for (var entry = buckets[hash & (buckets.Length - 1)]; entry is not null; entry = entry.Next)
                {
                    if (
                        entry.Hash == hash
                        && entry.Target.TryGetTarget(out var known)
                        && known.Op == op
                        && known.SymbolOrNull == symbol
                        && known.FunctionOrNull == function
                        && known.Number == number
                        && known.Args.SequenceEqual(args)
                    )
                    {
                        return known;
                    }
                }
                if (count >= buckets.Length)
                    Sweep();
                var created = new Expr(op, args, number, symbol, function, hash);
                Insert(new Entry(hash, new WeakReference<Expr>(created)));
                return created;
            }
        }

        private static void Sweep()
        {
            var alive = new List<Entry>();
            foreach (var first in buckets)
            {
                for (var entry = first; entry is not null; entry = entry.Next)
                {
                    if (entry.Target.TryGetTarget(out _))
                        alive.Add(entry);
                }
            }
            (buckets, count) = (new Entry?[2 * alive.Count > buckets.Length ? 2 * buckets.Length : buckets.Length], 0);
            alive.ForEach(Insert);
        }

        private static void Insert(Entry entry)
        {
            ref var first = ref buckets[entry.Hash & (buckets.Length - 1)];
            (entry.Next, first) = (first, entry);
            count++;
        }

        private sealed class Entry(int hash, WeakReference<Expr> target)
        {
            public int Hash => hash;

            public WeakReference<Expr> Target => target;

            public Entry? Next { get; set; }
        }
    }
}
