using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Spatial autocorrelation (Aki, 1957): noise from all around has a real coherence of A·J₀(kr). Horizontals have
/// J₀ ∓ J₂ across and along a pair for Love waves, and the reverse for the Rayleigh waves that are fitted beside them.
/// </summary>
internal sealed class Spac
{
    /// <summary>The two kinds of wave hold at most all the power, but for the fit's own scatter.</summary>
    private const double MostPower = 1.1;

    private readonly ArrayLayout layout;
    private readonly bool isLove;

    /// <summary>For each ring, at each pair; for horizontals, across all pairs and then along them.</summary>
    private readonly double[][] wanted, others;

    private readonly double[] norms;
    private readonly double[][] overlaps;

    public Spac(ArrayLayout layout, double[] rings, bool isLove)
    {
        (this.layout, this.isLove) = (layout, isLove);
        double[] distances = Array.ConvertAll(layout.Pairs, pair => layout.Distance(pair.First, pair.Second));
        double[] Shape(double k, double second) => Array.ConvertAll(distances, r => Diffuse(k * r, second));
        wanted = Array.ConvertAll(rings, k => isLove ? [.. Shape(k, -1), .. Shape(k, 1)] : Shape(k, 0));
        others = isLove
            ? Array.ConvertAll(wanted, own => (double[])[.. own[distances.Length..], .. own[..distances.Length]])
            : [];
        norms = Array.ConvertAll(wanted, own => TensorPrimitives.SumOfSquares<double>(own));
        overlaps = Array.ConvertAll(wanted, own => Array.ConvertAll(others, other => Dot(own, other)));
    }

    /// <summary>J₀(x) plus a share of J₂(x).</summary>
    public static double Diffuse(double x, double second) =>
        double.IsNaN(x) ? x : second == 0 || x < 1e-6 ? Bessel.J(0, x)
        : ((1 - second) * Bessel.J(0, x)) + (2 * second * Bessel.J(1, x) / x);

    /// <summary>
    /// For each ring, the share that its waves explain of what is left without them: by a constant, or by Rayleigh
    /// waves alone. The first profile is of the whole record, and the rest of its blocks.
    /// </summary>
    public double[][] Profiles(Coherence coherence)
    {
        int[] partners = new int[wanted.Length];
        return [Profile(coherence.Whole, partners, true),
            .. coherence.Blocks.Select(each => Profile(each, partners, false))];
    }

    /// <summary>The real coherence of each pair; for horizontals, across it and then along it.</summary>
    public double[] Observed(Complex[] matrix)
    {
        int count = layout.Count, size = isLove ? 2 * count : count;
        double Turned((int First, int Second) pair, double turn)
        {
            (int i, int j) = pair;
            (double east, double north) =
                Math.SinCos(turn + Math.Atan2(layout.East[i] - layout.East[j], layout.North[i] - layout.North[j]));
            double At(int first, int second) => matrix[(((first * count) + i) * size) + (second * count) + j].Real;
            return (north * north * At(0, 0)) + (north * east * (At(0, 1) + At(1, 0))) + (east * east * At(1, 1));
        }

        return isLove
            ? [.. layout.Pairs.Select(pair => Turned(pair, Math.PI / 2)),
                .. layout.Pairs.Select(pair => Turned(pair, 0))]
            : Array.ConvertAll(layout.Pairs, pair => matrix[(pair.First * size) + pair.Second].Real);
    }

    private static double Dot(double[] first, double[] second) => TensorPrimitives.Dot<double>(first, second);

    private double[] Profile(Complex[] matrix, int[] partners, bool choosesPartners)
    {
        double[] observed = Observed(matrix), pulls = Array.ConvertAll(others, other => Dot(other, observed));
        double Alone(double pull, double norm) =>
            Math.Clamp(pull / norm, 0, 1) is var size ? size * ((2 * pull) - (size * norm)) : 0;
        double without = pulls.Zip(norms, Alone).Append(Alone(observed.Sum(), observed.Length)).Max();
        double left = Dot(observed, observed) - without + 1e-12;
        return [.. wanted.Select((own, ring) =>
        {
            double pull = Dot(own, observed), best = Alone(pull, norms[ring]);
            (int first, int end) =
                choosesPartners || !isLove ? (0, others.Length) : (partners[ring], partners[ring] + 1);
            for (int other = first; other < end; other++)
            {
                double overlap = overlaps[ring][other],
                    determinant = (norms[ring] * norms[other]) - (overlap * overlap);
                double love = ((pull * norms[other]) - (pulls[other] * overlap)) / determinant;
                double rayleigh = ((pulls[other] * norms[ring]) - (pull * overlap)) / determinant;
                double both = (love * pull) + (rayleigh * pulls[other]);
                if (love > 0 && rayleigh > 0 && love + rayleigh < MostPower && both > best)
                {
                    (best, partners[ring]) = (both, other);
                }
            }

            return (best - without) / left;
        })];
    }
}
