using EpiLang.Runtime.Inference.Problems;
using EpiLang.Runtime.Stochastic;

namespace EpiLang.Runtime.Inference.Optimisation;

/// <summary>The points that a <see cref="WideSearch"/> tries. They are the same in every fit of a problem.</summary>
/// <param name="problem">The problem, in logarithmic coordinates.</param>
internal sealed class WideGuesses(FitProblem problem)
{
    /// <summary>Sizes are tried from 10 to minus this power, up to 10 to this power.</summary>
    private const double Decades = 12;

    /// <summary>Sizes are also tried this many powers of ten beyond a first guess.</summary>
    private const double DecadesBeyondGuess = 6;

    /// <summary>The sizes in a scan, which are mostly half a power of ten apart.</summary>
    private const int SizeCount = 49;

    /// <summary>A scan also cuts a finite range into this many even parts.</summary>
    private const int EvenParts = 16;

    /// <summary>With n free parameters a round has this many times n + 1 random points.</summary>
    private const int GuessesPerParameter = 40;

    // Most rates, shares and durations lie from 0.001 to 100. These are the mean and the sd of their power of ten.
    private const double OrdinaryPower = -0.5;
    private const double OrdinaryPowerSpread = 1.5;

    /// <summary>The chance that a drawn value has any size at all, and not an ordinary one.</summary>
    private const double ShareOfAnySize = 0.25;

    /// <summary>The chance that a drawn value is uniform between its bounds, if it has two.</summary>
    private const double ShareOfUniform = 0.4;

    /// <summary>The chance that a drawn value differs in sign from the first guess, if it may.</summary>
    private const double ShareOfOtherSign = 0.2;

    /// <summary>The points take turns at keeping these shares of the centre's values, which may be right.</summary>
    private static readonly double[] SharesKept = [0, 0, 0.3, 0.6];

    private readonly List<double>[] ladders = [.. problem.Parameters.Select(Ladder)];

    /// <summary>Lines of points through the centre: one along each coordinate, and one along all of them.</summary>
    public List<List<double[]>> Scans(double[] centre)
    {
        var scans = new List<List<double[]>>();
        for (int k = 0; k < centre.Length; k++)
            scans.Add(ladders[k].ConvertAll(coordinate => Points.With(centre, k, coordinate)));

        // Rates in the wrong unit of time are all wrong by one factor.
        var together = new List<double[]>();
        for (double power = -Decades; power <= Decades; power++)
            together.Add(Array.ConvertAll(centre, coordinate => coordinate + power * FreeParameter.Decade));
        scans.Add(together);
        return scans;
    }

    public List<double[]> Draw(double[] centre, int round)
    {
        var random = Xoshiro.Seeded(seed: 1, run: round);
        var points = new List<double[]>();
        for (int number = 0; number < GuessesPerParameter * (centre.Length + 1); number++)
        {
            double shareKept = SharesKept[number % SharesKept.Length];
            var point = new double[centre.Length];
            for (int k = 0; k < point.Length; k++)
                point[k] = random.Uniform() < shareKept ? centre[k] : DrawCoordinate(random, k);
            points.Add(point);
        }
        return points;
    }

    private double DrawCoordinate(Xoshiro random, int k)
    {
        var parameter = problem.Parameters[k];
        if (parameter.HasFiniteRange && random.Uniform() < ShareOfUniform)
            return Logit(random.Uniform());

        double size = Math.Pow(10, OrdinaryPower + OrdinaryPowerSpread * random.Normal());
        bool isNegative = parameter.Upper <= 0 || (parameter.Lower < 0 && HasDrawnNegative(random, parameter));
        double ordinary = parameter.CoordinateOf(NearestToZero(parameter) + (isNegative ? -size : size));
        if (double.IsFinite(ordinary) && random.Uniform() >= ShareOfAnySize)
            return ordinary;
        return ladders[k][(int)(random.Uniform() * ladders[k].Count)];
    }

    /// <summary>Where both signs are allowed, that of the first guess is the likelier.</summary>
    private static bool HasDrawnNegative(Xoshiro random, FreeParameter parameter) =>
        (parameter.Guess < 0) != (random.Uniform() < ShareOfOtherSign);

    /// <summary>The coordinates of values of every size and sign that the bounds allow, in rising order.</summary>
    private static List<double> Ladder(FreeParameter parameter)
    {
        double powerOfGuess = parameter.Guess == 0 ? 0 : Math.Log10(Math.Abs(parameter.Guess));
        double lowest = Math.Min(-Decades, powerOfGuess - DecadesBeyondGuess);
        double highest = Math.Max(Decades, powerOfGuess + DecadesBeyondGuess);

        var coordinates = new List<double>();
        for (int i = 0; i < SizeCount; i++)
        {
            double size = Math.Pow(10, double.Lerp(lowest, highest, i / (SizeCount - 1.0)));
            coordinates.Add(parameter.CoordinateOf(NearestToZero(parameter) + size));
            coordinates.Add(parameter.CoordinateOf(NearestToZero(parameter) - size));
        }
        for (int part = 0; part < EvenParts && parameter.HasFiniteRange; part++)
            coordinates.Add(Logit((part + 0.5) / EvenParts));

        coordinates.RemoveAll(coordinate => !double.IsFinite(coordinate));
        coordinates.Sort();
        return coordinates;
    }

    private static double NearestToZero(FreeParameter parameter) => Math.Clamp(0, parameter.Lower, parameter.Upper);

    private static double Logit(double share) => Math.Log(share / (1 - share));
}
