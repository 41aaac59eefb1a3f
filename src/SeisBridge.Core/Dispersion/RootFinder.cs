using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace SeisBridge.Dispersion;

/// <summary>
/// Finds, in every lane, where the mode count steps from n to n + 1. The count moves the bracket;
/// the period function only speeds the search up, so a poor guess costs time and never a wrong mode.
/// </summary>
internal static class RootFinder
{
    private const int MostIterations = 200;
    private const double LongestStep = 0.3;

    /// <param name="wave">Rayleigh or Love.</param>
    /// <param name="models">A model in each lane.</param>
    /// <param name="mode">From 0.</param>
    /// <param name="omega">Angular frequency.</param>
    /// <param name="guess">Where to look first; no higher than the models' ceiling.</param>
    /// <param name="tolerance">The relative size of the last step. The error is far smaller.</param>
    /// <param name="slope">Of the period function at the last root, or NaN; updated.</param>
    /// <returns>Phase velocity, or NaN where the mode is not guided.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector<double> Find(Wave wave, ModelLanes models, int mode, Vector<double> omega, Vector<double> guess, double tolerance, ref Vector<double> slope)
    {
        Vector<double> unknown = Create(double.NaN);
        Vector<double> ceiling = models.Ceiling;
        Vector<double> low = Vector<double>.Zero, high = Create(double.PositiveInfinity);
        Vector<double> velocity = guess, root = unknown, reach = Create(0.02), least = high;
        Vector<double> last = unknown, lastValue = unknown, older = unknown, olderValue = unknown, lastSlope = unknown;
        Vector<long> done = Vector<long>.Zero;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Vector<double> size = Abs(PeriodFunction.Evaluate(wave, models, omega, velocity, out Vector<double> count));
            Vector<long> above = GreaterThan(count, Create((double)mode));
            low = ConditionalSelect(above, low, velocity);
            high = ConditionalSelect(above, velocity, high);

            // The value rises through the wanted root, and is NaN beyond the roots on either side.
            Vector<long> adjacent = LessThan(Abs(count - Create(mode + 0.5)), Vector<double>.One);
            Vector<double> value = ConditionalSelect(adjacent, ConditionalSelect(above, size, -size), unknown);
            Vector<double> moved = velocity - last;
            Vector<double> secant = (value - lastValue) / moved;
            Vector<double> step = iteration == 0 ? -value / slope : Step(value, secant, moved, (secant - lastSlope) / (velocity - older));

            Vector<double> stride = Abs(step);
            Vector<double> small = velocity * tolerance;
            Vector<long> rising = GreaterThan(iteration == 0 ? slope : secant, Vector<double>.Zero) & LessThan(size, Create(double.MaxValue));
            Vector<long> converged = rising & LessThan(stride, small)
                & (LessThan(Abs(moved), small) | (LessThan(size, least * 0.25) & LessThan(Abs(moved), small * 3000.0)));
            Vector<long> closed = LessThan(high - low, velocity * 1e-11);
            Vector<long> absent = GreaterThanOrEqual(low, ceiling);
            Vector<long> finished = AndNot(converged | closed | absent, done);
            root = ConditionalSelect(AndNot(finished, absent), ConditionalSelect(converged, MinNative(velocity + step, ceiling), velocity), root);
            slope = ConditionalSelect(finished, ConditionalSelect(converged, secant, unknown), slope);
            done |= finished;
            if (EqualsAll(done, Vector<long>.AllBitsSet))
            {
                break;
            }

            // Steps must shrink once there is a bracket; otherwise halve it, or reach out to find one.
            Vector<double> next = velocity + CopySign(MaxNative(stride, small * 1e-3), -value);
            Vector<long> bracketed = GreaterThan(low, Vector<double>.Zero) & LessThanOrEqual(high, ceiling);
            Vector<long> stalled = bracketed & GreaterThan(stride, Abs(last - older) * 0.5) & GreaterThan(size, Abs(olderValue) * 0.25);
            Vector<long> trusted = AndNot(rising & GreaterThan(next, low) & LessThan(next, high) & LessThan(stride, velocity * LongestStep), stalled);
            trusted = iteration < MostIterations / 4 ? trusted : Vector<long>.Zero;
            Vector<double> widened = ConditionalSelect(above, velocity / (Vector<double>.One + reach), velocity * (Vector<double>.One + reach));
            next = ConditionalSelect(trusted, next, ConditionalSelect(bracketed, (low + high) * 0.5, widened));
            reach = ConditionalSelect(trusted, reach, MinNative(reach * 3.0, Vector<double>.One));

            (older, olderValue, last, lastValue, lastSlope) = (last, lastValue, velocity, value, secant);
            least = ConditionalSelect(adjacent, MinNative(least, size), least);
            velocity = ConditionalSelect(done, velocity, MinNative(next, ceiling));
        }

        return root;
    }

    /// <summary>The secant step, bent by the curvature through three points where that is known and mild.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(Vector<double> value, Vector<double> secant, Vector<double> moved, Vector<double> curvature)
    {
        Vector<double> straight = -value / secant;
        Vector<double> bend = curvature * (moved + straight);
        return ConditionalSelect(LessThan(Abs(bend), secant * 0.5), -value / (secant + bend), straight);
    }
}
