namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>
/// Keeps the values that were used last, so that a long-lived model does not grow without end. Threads may share it.
/// </summary>
internal sealed class BoundedCache(int capacity)
{
    private readonly Lock gate = new();

    /// <summary>The one used last comes last.</summary>
    private readonly List<Entry> entries = [];

    /// <summary>The value of this key, created if need be. A failure to create it is not kept.</summary>
    public T GetOrCreate<T>(string key, Func<T> create)
        where T : class
    {
        lock (gate)
        {
            if (Find(key) is { } known)
                return (T)known;
        }

        // Created outside the lock, since that takes long and may need other keys.
        // Of two racing threads, the first wins.
        T created = create();
        lock (gate)
        {
            if (Find(key) is { } createdMeanwhile)
                return (T)createdMeanwhile;
            if (entries.Count == capacity)
                entries.RemoveAt(0);
            entries.Add(new Entry(key, created));
            return created;
        }
    }

    private object? Find(string key)
    {
        int index = entries.FindLastIndex(entry => entry.Key == key);
        if (index < 0)
            return null;

        var found = entries[index];
        entries.RemoveAt(index);
        entries.Add(found);
        return found.Value;
    }

    private sealed record Entry(string Key, object Value);
}
