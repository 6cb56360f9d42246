using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// Seeks a step along a narrow smooth valley that is slanted to the axes, such as that of a line fitted to timestamps. Steepest
/// descent only crosses such a valley, and gains too little to count. So this takes Newton's step by conjugate gradients, with
/// differences of gradients for the curvature, and without moving x in between.
/// </summary>
/// <param name="problem">The function and the point.</param>
/// <param name="trial">A solved active vertex. Its multipliers weigh the pieces whose gradient is followed.</param>
internal sealed class ValleyProbe(FunctionProblem problem, Trial trial)
{
    private const int MostIterations = 60;

    /// <summary>A difference of gradients tells the curvature once it is this share of the slope along the direction.</summary>
    private const double TellingChange = 0.01;

    private const double Growth = 100;
    private const int MostGrowths = 16;

    private readonly Weighted[] pieces = [.. trial.Solution.Multipliers.Where(each => each.Piece.Term != Piece.Constraint)];
    private readonly double[] sensitivities = problem.Model!.Sensitivities();

    /// <summary>Returns the best step that was met, and the change of f there. Without descent the change is 0.</summary>
    /// <param name="gradient">The multipliers' sum of the slopes.</param>
    /// <param name="measurable">A change of f that is well above rounding.</param>
    public (double[] Step, double Change) Run(double[] gradient, double measurable)
    {
        double[] inverseUnits = FreeUnits();
        double[] Precondition(double[] slope) => [.. slope.Select((value, i) => value * inverseUnits[i] * inverseUnits[i])];

        double[] step = new double[gradient.Length];
        (double[] Step, double Change) best = (step, 0);
        double[] direction = Dense.Scale(-1, Precondition(gradient));
        double fall = -Dense.Dot(gradient, direction);
        int free = inverseUnits.Count(unit => unit > 0);
        int iterations = free < 2 ? 0 : Math.Min(2 * free, MostIterations);
        for (int iteration = 0; iteration < iterations && double.IsNormal(fall) && !problem.Deadline.Passed; iteration++)
        {
            if (HessianTimes(direction, fall, measurable) is not { } turn)
                break;
            double length = fall / Dense.Dot(direction, turn);
            step = Dense.Step(step, length, direction);
            if (!step.All(double.IsFinite))
                break;
            double change = problem.ChangeAlong(step, 1);
            if (change < best.Change)
                best = (step, change);

            gradient = Dense.Step(gradient, length, turn);
            double[] preconditioned = Precondition(gradient);
            double nextFall = Dense.Dot(gradient, preconditioned);
            direction = Dense.Step(Dense.Scale(-1, preconditioned), nextFall / fall, direction);
            fall = nextFall;
        }

        return best;
    }

    /// <summary>For each variable 1 / its sensitivity, or 0 if a tight constraint or a kink holds it.</summary>
    private double[] FreeUnits()
    {
        double[] units = Array.ConvertAll(sensitivities, size => size > 0 ? 1 / size : 0);
        foreach (IGrouping<int, Piece> term in trial.Solution.Multipliers.Select(each => each.Piece).GroupBy(piece => piece.Term))
        {
            foreach (Piece piece in term)
            {
                Sparse holding = term.Key == Piece.Constraint ? piece.Slope : piece.Slope.Minus(term.First().Slope);
                foreach ((int variable, double slope) in holding.Indices.Zip(holding.Values))
                    units[variable] = slope == 0 ? units[variable] : 0;
            }
        }

        return units;
    }

    /// <summary>The change of the gradient for a unit step along a direction, or null if f shows no positive curvature.</summary>
    private double[]? HessianTimes(double[] direction, double fall, double measurable)
    {
        double length = measurable / Dense.AbsoluteDot(sensitivities, direction);
        for (int growth = 0; growth < MostGrowths && double.IsNormal(length); growth++)
        {
            if (problem.GradientChange(trial.Branch, pieces, Dense.Scale(length, direction)) is not { } change)
                return null;
            if (Dense.Dot(direction, change) >= TellingChange * fall)
                return Dense.Scale(1 / length, change);
            length *= Growth;
        }

        return null;
    }
}
