using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>The ways in which an answer can be wrong.</summary>
internal enum FaultKind
{
    Threw,
    OutsideTheSet,
    WrongValue,
    WorseThanTheStart,
    Endless,
    GaveUp,
    FalselyStationary,
}

/// <summary>What is wrong with an answer.</summary>
internal sealed record Fault(FaultKind Kind, FormattableString Detail)
{
    public override string ToString() => $"{Kind}: {FormattableString.Invariant(Detail)}";
}

/// <summary>Holds the optimizer's answer against the problem's own description. It shares no code with the optimizer.</summary>
internal static class MinimizationJudge
{
    /// <summary>The share of its own numbers by which a constraint may be exceeded.</summary>
    private const double MostViolation = 1e-12;

    /// <summary>A stationary point may leave this share of the change of f over one unit, besides rounding error.</summary>
    private const double MostGain = 1e-6;

    /// <summary>The rounding error of f, as a share of the numbers that it adds up.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Runs the optimizer and judges its answer. Every problem is valid, so any exception is a fault.</summary>
    public static Fault? Try(PlantedProblem problem)
    {
        Answer answer;
        try
        {
            answer = Attempt.Run(problem);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return new(FaultKind.Threw, $"{exception.Message}");
        }

        return Check(problem, answer);
    }

    /// <summary>The first fault of an answer, or null.</summary>
    public static Fault? Check(PlantedProblem problem, Answer answer)
    {
        (double[] x, double value, DescentStatus status) = answer;
        string where = $"{status} at {Vectors.Print(x)}";
        double violation = Feasibility.Violation(problem, x);
        if (!(violation <= MostViolation))
            return new(FaultKind.OutsideTheSet, $"by {violation:g2} of a constraint's size, {where}");

        double actual = problem.At(x);
        double noise = Noise(problem, x);
        if (!(Math.Abs(actual + problem.Constant - value) <= noise + Rounding * Math.Abs(problem.Constant)))
            return new(FaultKind.WrongValue, $"{value} is reported for {actual + problem.Constant}, {where}");
        bool startsInside = Feasibility.Violation(problem, problem.Start) == 0;
        if (startsInside && actual > problem.At(problem.Start) + noise)
            return new(FaultKind.WorseThanTheStart, $"{actual} against {problem.At(problem.Start)}, {where}");

        double gain = LocalProbe.Gain(problem, x);
        FormattableString left = $"f can fall by {gain / problem.Scale:g2} of its scale, {where}";
        return status switch
        {
            DescentStatus.Stationary => gain <= MostGain * problem.Scale + noise ? null : new(FaultKind.FalselyStationary, left),
            DescentStatus.Canceled => new(FaultKind.Endless, left),
            DescentStatus.IterationLimit when !problem.Options.Adaptive => null,
            _ => new(FaultKind.GaveUp, left),
        };
    }

    /// <summary>How far f may move when each of its arguments is rounded.</summary>
    private static double Noise(PlantedProblem problem, double[] x)
    {
        double noise = 0;
        foreach (Summand summand in problem.Summands)
        {
            bool isSquared = summand.Kind is SummandKind.Squares or SummandKind.LargestSquare or SummandKind.LeastSquare;
            foreach (Form form in summand.Forms)
            {
                double error = Rounding * form.Size(x);
                noise += summand.Weight * error * (isSquared ? 2 * Math.Abs(form.At(x)) + error : 1);
            }
        }

        return noise;
    }
}
