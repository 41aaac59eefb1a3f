using SeisBridge.Quality;

namespace SeisBridge.Refraction.Verdicts;

/// <summary>The reasons to distrust a tomogram that its fit and its velocities show.</summary>
internal static class TomogramVerdict
{
    /// <summary>
    /// Errors are often guesses, so χ² and the RMS residual are read together. Sound field lines reach a χ² of 4 with
    /// an RMS of 6% of the traveltimes. Either counts alone only when it is far worse.
    /// </summary>
    private const double PoorChi2 = 4, BadChi2 = 10, GrossChi2 = 36;

    /// <summary>Of the RMS traveltime.</summary>
    private const double PoorShare = 0.04, BadShare = 0.1, GrossShare = 0.25;

    /// <summary>Of the rays' length. A few cells beside a bad pick stray in any tomogram.</summary>
    private const double StrayShare = 0.05, LargeShare = 0.25;

    /// <summary>Within this factor of a bound, a velocity is held by it.</summary>
    private const double NearBound = 1.01;

    /// <summary>In m/s: slower than any soil, and faster than fresh crystalline rock.</summary>
    private const double SlowestGround = 70, FastestGround = 7000;

    /// <summary>Of the grid's columns: a ray or two may graze its bottom.</summary>
    private const double BottomShare = 0.2;

    /// <param name="vp">Of each cell.</param>
    /// <param name="coverage">The length of the rays in each.</param>
    /// <param name="bottom">The share of the lowest cells that rays cross.</param>
    public static Doubts Judge(
        Picks picks, double[] predicted, double[] vp, double[] coverage, double bottom, TomographyOptions options)
    {
        var doubts = new Doubts();
        JudgeFit(picks, predicted, doubts);
        double spacing = picks.Spacing();
        int early = Enumerable.Range(0, picks.Count).Count(i => picks.Time[i] < 0 && picks.Distance(i) > spacing);
        if (early > 0)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"{early} picks away from their source have negative times and were left out. "
                + "Check the trigger times.");
        }

        if (IsUnreversed(picks))
        {
            doubts.Add(
                Verdict.Doubtful,
                "All picks are from one source position, so a dip cannot be told from a change of velocity. "
                + "Add a shot from the other end.");
        }

        void AddCells(Func<double, bool> isOdd, string what)
        {
            double share = coverage.Where((_, cell) => isOdd(vp[cell])).Sum() / coverage.Sum();
            if (share > StrayShare)
            {
                doubts.Add(
                    share > LargeShare ? Verdict.Unreliable : Verdict.Doubtful,
                    $"Along {share:0%} of the rays' length, Vp {what}");
            }
        }

        (double low, double high) = (options.MinimumVelocity, options.MaximumVelocity);
        bool IsHeld(double speed) => speed < NearBound * low || speed > high / NearBound;
        AddCells(IsHeld, $"is held at its bounds of {low:G6} or {high:G6} m/s. Check the units, or widen the bounds.");
        AddCells(
            speed => speed is < SlowestGround or > FastestGround && !IsHeld(speed),
            $"is under {SlowestGround} or over {FastestGround} m/s, speeds that no ground has. "
            + "Check the units and the timing.");
        if (bottom > BottomShare)
        {
            doubts.Add(
                Verdict.Doubtful,
                "Rays run along the bottom of the grid, so its deepest velocities are too high. Give a larger depth.");
        }

        return doubts;
    }

    /// <summary>A hole needs no second shot, since its rays meet each layer in turn.</summary>
    private static bool IsUnreversed(Picks picks)
    {
        int[] usable = picks.Usable();
        double Extent(Func<Point, double> axis) =>
            usable.Max(i => axis(picks.Receivers[i])) - usable.Min(i => axis(picks.Receivers[i]));
        return usable.All(i => picks.Sources[i] == picks.Sources[usable[0]]) && Extent(at => at.X) > Extent(at => at.Z);
    }

    private static void JudgeFit(Picks picks, double[] predicted, Doubts doubts)
    {
        int[] usable = picks.Usable();
        double MeanSquare(Func<int, double> value) => usable.Average(i => value(i) * value(i));
        double chi2 = MeanSquare(i => (picks.Time[i] - predicted[i]) / picks.Error[i]);
        double rms = Math.Sqrt(MeanSquare(i => picks.Time[i] - predicted[i]));
        double share = rms / Math.Sqrt(MeanSquare(i => picks.Time[i]));
        Verdict verdict = (chi2, share) switch
        {
            ( > GrossChi2, > PoorShare) or ( > BadChi2, > BadShare) or (_, > GrossShare) => Verdict.Unreliable,
            ( > BadChi2, _) or ( > PoorChi2, > PoorShare) or (_, > BadShare) => Verdict.Doubtful,
            _ => Verdict.Good,
        };
        if (verdict != Verdict.Good)
        {
            doubts.Add(
                verdict,
                $"The tomogram misses its picks: chi2 is {chi2:0.#}, and the RMS residual {1e3 * rms:0.0#} ms, "
                + $"{share:0%} of the traveltimes. Check the picks, their errors, the timing and the positions; "
                + "sb.plot.residuals shows where.");
        }
    }
}
