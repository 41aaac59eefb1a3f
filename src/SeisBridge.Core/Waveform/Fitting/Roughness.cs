using SeisBridge.Inversion;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>
/// The prior: ground changes seldom, and less along a line than down. A step costs in proportion to its size and
/// not to its square (total variation), so an interface is not smeared.
/// </summary>
internal sealed class Roughness(GroundGrid grid) : IGradientTerm
{
    /// <summary>The χ² of a unit step of ln Vs between two nodes: down, and along the line.</summary>
    private const double Down = 1, Along = 3;

    /// <summary>Smaller steps cost their square, which keeps the gradient continuous.</summary>
    private const double SmallStep = 0.02;

    /// <summary>Each property's share of those costs.</summary>
    private static readonly double[] Shares = [1, 0.5, 0.5];

    /// <summary>
    /// What is added where Vp falls with depth by more than Vs does. Rays would else run along a thin fast layer,
    /// which the waves do not feel.
    /// </summary>
    private const double LoneFall = 3;

    public double Evaluate(double[] model, double[] gradient)
    {
        double total = 0;
        double Charge(double step, double cost)
        {
            double size = Size(step);
            total += cost * (size - SmallStep);
            return cost * step / size;
        }

        void Pull(int from, int to, double slope) =>
            (gradient[from], gradient[to]) = (gradient[from] - slope, gradient[to] + slope);
        void Step(int from, int to, double cost) => Pull(from, to, Charge(model[to] - model[from], cost));
        for (int row = 0; row < GroundGrid.Properties * grid.Rows; row++)
        {
            double share = Shares[row / grid.Rows];
            for (int first = row * grid.Columns, i = first; i < first + grid.Columns; i++)
            {
                if (row % grid.Rows > 0)
                {
                    Step(i - grid.Columns, i, share * Down);
                }

                if (i > first)
                {
                    Step(i - 1, i, share * Along);
                }
            }
        }

        for (int vs = grid.Columns, vp = grid.Count + vs; vs < grid.Count; vs++, vp++)
        {
            double step = model[vs] - model[vs - grid.Columns], fall = (step - Size(step)) / 2;
            double slope = Charge(Math.Min(0, model[vp] - model[vp - grid.Columns] - fall), LoneFall * Down);
            Pull(vp - grid.Columns, vp, slope);
            Pull(vs - grid.Columns, vs, -slope * (1 - (step / Size(step))) / 2);
        }

        return total;
    }

    private static double Size(double step) => Math.Sqrt((step * step) + (SmallStep * SmallStep));
}
