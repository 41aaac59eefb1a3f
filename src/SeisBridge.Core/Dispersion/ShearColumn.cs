using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Dispersion;

/// <summary>How flat layers amplify an S wave that rises straight through them, against bare half-space.</summary>
internal static class ShearColumn
{
    /// <summary>
    /// A usual damping ratio of soil. It keeps overtones under the fundamental, and hardly moves a peak.
    /// </summary>
    private const double Damping = 0.025;

    /// <summary>A peak is sought within this factor of a guess, in so many steps each way.</summary>
    private const double Span = 6;

    private const int Steps = 18;

    /// <summary>The lowest peak that has this share of the highest one's ln amplification is the site's.</summary>
    private const double Prominence = 0.6;

    /// <summary>In ln frequency: the width of the parabola that places a peak.</summary>
    private const double Stencil = 0.02;

    public static double LogAmplification(LayeredModel model, double frequency)
    {
        // Displacement, and stress over ω, carried down from the free surface.
        (Complex motion, Complex stress, Complex loss) = (1, 0, new(1, Damping));
        for (int i = 0; i < model.Layers - 1; i++)
        {
            Complex impedance = model.Density[i] * model.Vs[i] * loss;
            Complex turn =
                Complex.Exp(new Complex(0, 2 * Math.PI * frequency * model.Thickness[i] / model.Vs[i]) / loss);
            (Complex cosine, Complex sine) = ((turn + (1 / turn)) / 2, (turn - (1 / turn)) * new Complex(0, -0.5));
            (motion, stress) =
                ((motion * cosine) + (stress * sine / impedance), (stress * cosine) - (motion * impedance * sine));
        }

        return -Math.Log((motion - (Complex.ImaginaryOne * stress / (model.Density[^1] * model.Vs[^1]))).Magnitude);
    }

    /// <summary>The ln frequency of the resonance; at an end of the search if there is none within it.</summary>
    /// <param name="guess">In Hz.</param>
    public static double LogResonance(LayeredModel model, double guess)
    {
        double step = Math.Log(Span) / Steps, first = Math.Log(guess / Span);
        double[] heights = [.. Enumerable.Range(0, (2 * Steps) + 1)
            .Select(i => LogAmplification(model, Math.Exp(first + (i * step))))];
        double highest = heights.Max();
        int at = Enumerable.Range(0, heights.Length - 1).FirstOrDefault(
            i => heights[i] >= heights[i + 1] && heights[i] >= Prominence * highest, heights.Length - 1);
        if (at == 0 || at == heights.Length - 1)
        {
            return first + (at * step);
        }

        double rough = first + (step * (at + Parabola.PeakShift(heights[at - 1], heights[at], heights[at + 1])));
        return Summit(model, rough).LogFrequency;
    }

    /// <summary>Of the peak that is already nearly placed. Smooth in the model, so it can be differenced.</summary>
    public static (double LogFrequency, double LogAmplification) Summit(LayeredModel model, double near)
    {
        double At(double shift) => LogAmplification(model, Math.Exp(near + shift));
        double own = At(0);
        return (near + (Stencil * Math.Clamp(Parabola.PeakShift(At(-Stencil), own, At(Stencil)), -2, 2)), own);
    }
}
