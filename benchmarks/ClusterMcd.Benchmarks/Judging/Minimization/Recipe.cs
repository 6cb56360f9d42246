using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>How a constraint reads its form.</summary>
internal enum ConstraintKind
{
    /// <summary>The form is at most 0.</summary>
    Inequality,

    /// <summary>The form is 0.</summary>
    Equality,

    /// <summary>An inequality on one variable, which becomes a side of the box.</summary>
    Bound,

    /// <summary>The row leads from the ball's center to the optimum. The radius is that distance times (1 − offset).</summary>
    Ball,
}

/// <summary>A constraint, with the factor by which its row is multiplied before the optimizer sees it.</summary>
internal sealed record Constraint(ConstraintKind Kind, Form Form, double Factor = 1);

/// <summary>A variable x = unit · (center + d), and the d at which the descent starts.</summary>
internal sealed record Variable(double Unit, double Center, double Start);

/// <summary>
/// A problem in natural coordinates d, in which all numbers are near 1 and the planted optimum is d = 0. The slope that the
/// multipliers leave over is cancelled when the problem is built, so a recipe stays valid when parts of it are taken away.
/// </summary>
/// <param name="Variables">The units, offsets and start.</param>
/// <param name="Summands">The function. The first summand makes it grow in all directions, and must stay.</param>
/// <param name="Constraints">The set.</param>
/// <param name="Balance">The kind of constraint that cancels the slope, or null for a linear summand.</param>
/// <param name="Options">The options, without the set.</param>
internal sealed record Recipe(
    Variable[] Variables,
    Summand[] Summands,
    Constraint[] Constraints,
    ConstraintKind? Balance,
    DescentOptions Options
)
{
    /// <summary>A factor on the whole function.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>A constant that is added to the function.</summary>
    public double Constant { get; init; }

    /// <summary>Whether the inner product is fixed, as the diagonal matrix that undoes the units.</summary>
    public bool FixesInnerProduct { get; init; }
}
