using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Problems;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>
/// The columns that a run records for a fit. Each observation has the arguments of its distribution, and then their
/// derivatives by each estimate in turn. Each of these is a family, with a column for each stratum.
/// </summary>
internal static class ObservationColumns
{
    /// <summary>The name and the strata of an observed quantity.</summary>
    public static Family FamilyOf(Observation observation)
    {
        var dimensions = Array.ConvertAll(observation.Indices, index => index.Range);
        return new Family(observation.Name, dimensions, Offset: 0, observation.Place);
    }

    public static List<ColumnFamily> Define(
        IReadOnlyList<Observation> observations,
        IReadOnlyList<ForwardSensitivities> sensitivities
    )
    {
        var columns = new List<ColumnFamily>();
        foreach (var observation in observations)
        {
            var arguments = observation.Arguments;
            var derivatives = sensitivities.SelectMany(byEstimate => arguments.Select(byEstimate.DerivativeOf));

            var family = FamilyOf(observation);
            foreach (var value in arguments.Concat(derivatives))
                columns.Add(new ColumnFamily(family, observation.Indices, value));
        }
        return columns;
    }

    /// <summary>Pairs the data of each stratum that has any with its columns.</summary>
    public static List<ObservedSeries> Locate(
        IReadOnlyList<Observation> observations,
        FitData data,
        int sensitivityCount
    )
    {
        var observed = new List<ObservedSeries>();
        int firstColumn = 0;
        for (int k = 0; k < observations.Count; k++)
        {
            var family = FamilyOf(observations[k]);
            var likelihood = observations[k].Likelihood;
            for (int stratum = 0; stratum < family.Size; stratum++)
            {
                var series = data.Series[k][stratum];
                if (series.Count == 0)
                    continue;

                string name = family.NameAt(stratum);
                observed.Add(new ObservedSeries(name, likelihood, firstColumn + stratum, Stride: family.Size, series));
            }
            firstColumn += (1 + sensitivityCount) * likelihood.ArgumentNames.Length * family.Size;
        }
        return observed;
    }
}
