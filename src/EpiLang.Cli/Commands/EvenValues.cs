using System.Collections;

namespace EpiLang.Cli.Commands;

/// <summary>Evenly spaced values with both ends, computed as they are needed, and rounded to the 15 digits that a person would type.</summary>
internal sealed class EvenValues(double low, double high, int count) : IReadOnlyList<double>
{
    private readonly double scale = Math.Pow(
        10,
        Math.Clamp(14 - Math.Floor(Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high)))), 0, 23)
    );

    public int Count => count;

    public double this[int index]
    {
        get
        {
            double value = low + (high - low) * index / (count - 1);
            // Powers of ten are exact only up to 1e22.
            return index == 0 ? low
                : index == count - 1 ? high
                : scale > 1e22 ? value
                : Math.Round(value * scale) / scale;
        }
    }

    public IEnumerator<double> GetEnumerator() =>
        Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
