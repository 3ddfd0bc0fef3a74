using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Inference.Data;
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
    public static List<ObservedSeries> Locate(FitCompilation compiled, ObservedData data)
    {
        var observed = new List<ObservedSeries>();
        int firstColumn = 0;
        foreach (var (observation, strata) in compiled.Model.Observations.Zip(data.Series))
        {
            var family = FamilyOf(observation);
            var inputs = InputsOf(observation, compiled);
            int cellCount = (1 + compiled.Sensitivities.Count) * observation.Arguments.Length;
            for (int stratum = 0; stratum < family.Size; stratum++)
            {
                if (strata[stratum].Count == 0)
                    continue;

                var series = new ObservedSeries(
                    family.NameAt(stratum),
                    observation.Likelihood,
                    firstColumn + stratum,
                    Stride: family.Size,
                    cellCount,
                    inputs with
                    {
                        Columns = ColumnInputsOf(observation, stratum, compiled.Compilation.Memory),
                    },
                    strata[stratum]
                );
                observed.Add(series);
            }
            firstColumn += cellCount * family.Size;
        }
        return observed;
    }

    /// <summary>The inputs that all the strata share, which are all but the columns.</summary>
    private static SeriesInputs InputsOf(Observation observation, FitCompilation compiled)
    {
        int? gapSlot = observation.Gap is { } gap ? compiled.Compilation.Memory.Values[gap] : null;
        return new SeriesInputs(
            ReadsSpan: ObservationReads.HasIncidenceWithoutWindow(observation, compiled.Model),
            ReadsGap: gapSlot is not null || ObservationReads.HasIncidenceOverGap(observation, compiled.Model),
            gapSlot,
            Columns: []
        );
    }

    private static List<ColumnInput> ColumnInputsOf(Observation observation, int stratum, MemoryLayout memory)
    {
        var inputs = new List<ColumnInput>();
        foreach (var (column, symbol) in observation.Columns.Zip(observation.ColumnSymbols))
            inputs.Add(new ColumnInput(column.Name, memory.Values.AddressOf(symbol, stratum)));
        return inputs;
    }
}
