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

    /// <summary>For each property: its share of those costs, and their factor where it falls with depth.</summary>
    private static readonly (double Share, double Reversal)[] Costs = [(1, 1.5), (0.5, 7), (0.5, 1)];

    public double Evaluate(double[] model, double[] gradient)
    {
        double total = 0;
        void Step(int from, int to, double cost)
        {
            double step = model[to] - model[from], size = Math.Sqrt((step * step) + (SmallStep * SmallStep));
            gradient[to] += cost * step / size;
            gradient[from] -= cost * step / size;
            total += cost * (size - SmallStep);
        }

        for (int row = 0; row < GroundGrid.Properties * grid.Rows; row++)
        {
            (double share, double reversal) = Costs[row / grid.Rows];
            for (int first = row * grid.Columns, i = first; i < first + grid.Columns; i++)
            {
                if (row % grid.Rows > 0)
                {
                    Step(i - grid.Columns, i, share * Down * (model[i] < model[i - grid.Columns] ? reversal : 1));
                }

                if (i > first)
                {
                    Step(i - 1, i, share * Along);
                }
            }
        }

        return total;
    }
}
