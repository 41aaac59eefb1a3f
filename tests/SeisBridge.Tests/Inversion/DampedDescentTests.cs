using SeisBridge.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Tests.Inversion;

public class DampedDescentTests
{
    private static readonly StepRule Rule = new(Damping: 1, Relief: 5, LongestStep: 1, 1e-14, 0);

    [Test]
    public void TwoTermsGiveTheirWeightedMeanAndItsPrecision()
    {
        ITerm[] terms = [new ConstraintPenalty(c => c.Near(0, 2, 1)), new ConstraintPenalty(c => c.Near(0, 7, 0.5))];
        var descent = new DampedDescent(terms, 1, 0, Rule);
        double[] parameters = [-3];
        Assert.That(descent.Run(parameters, 100, new Work()), Is.EqualTo(20).Within(1e-9));
        Assert.That(parameters[0], Is.EqualTo(6).Within(1e-6));
        Assert.That(descent.Precision(parameters)!.LogDeterminant(), Is.EqualTo(Math.Log(5)).Within(1e-12));
    }

    [Test]
    public void ABandedChainBetweenTwoAnchorsIsAStraightLine([Values(1, 10)] int bandwidth)
    {
        var chain = new ConstraintPenalty(constraints =>
        {
            constraints.Near(0, 0, 1e-5);
            constraints.Near(10, 5, 1e-5);
            for (int i = 1; i <= 10; i++)
            {
                constraints.Step(i - 1, i, 0, 1);
            }
        });
        double[] parameters = new double[11];
        new DampedDescent([chain], 11, bandwidth, Rule).Run(parameters, 100, new Work());
        Assert.That(parameters, Is.EqualTo(Axis.Linear(0, 5, 11)).Within(1e-5));
    }

    [Test]
    public void ItFollowsRosenbrocksValleyAndCanBeCancelled()
    {
        var descent = new DampedDescent([new Rosenbrock()], 2, 1, Rule);
        double[] parameters = [-1.2, 1];
        var cancelled = new Work(1, new CancellationToken(canceled: true));
        Assert.Throws<OperationCanceledException>(() => descent.Run(parameters, 200, cancelled));
        descent.Run(parameters, 200, new Work());
        Assert.That(parameters, Is.EqualTo(new[] { 1.0, 1 }).Within(1e-5));
    }

    [Test]
    public void TheGravestDoubtSetsTheVerdictAndComesFirst()
    {
        var doubts = new Doubts();
        Assert.That(doubts.Verdict, Is.EqualTo(Verdict.Good));
        doubts.Add(Verdict.Doubtful, "a");
        doubts.Add(Verdict.Unreliable, "b");
        doubts.Add(Verdict.Doubtful, "c");
        Assert.That((doubts.Verdict, string.Concat(doubts.Reasons)), Is.EqualTo((Verdict.Unreliable, "bac")));
    }

    private sealed class Rosenbrock : ITerm
    {
        public double Misfit(double[] parameters) => Residuals(parameters).Sum(residual => residual * residual);

        public void Linearise(double[] parameters, NormalEquations equations) => equations.AddSquares(
            new Array2D<double>(new[] { 1, -20 * parameters[0], 0, 10 }, 2, 2), Residuals(parameters), 1);

        private static double[] Residuals(double[] x) => [1 - x[0], 10 * ((x[0] * x[0]) - x[1])];
    }
}
