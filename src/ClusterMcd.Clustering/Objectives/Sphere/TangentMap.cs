using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Sphere;

/// <summary>
/// The azimuthal equidistant map around a center. It keeps distances from the center, and understates no others.
/// </summary>
/// <param name="center">The center, as a point in space. Call <see cref="Orient"/> after it has moved.</param>
internal sealed class TangentMap(double[] center)
{
    /// <summary>The shortest distance that counts on the map, in kilometers. A point's rounding is a hundredth of it.</summary>
    public const double Resolution = 1e-10;

    /// <summary>
    /// The arc beyond which a row counts as far. At an angle θ, a distance curves θ · cot θ times as much as on the map, and
    /// beyond this arc that is below a half.
    /// </summary>
    private const double FarArc = 1.2 * Globe.Radius;

    [ThreadStatic]
    private static (double[] Values, double[] Weights, int[] Ids)? buffers;

    /// <summary>Two directions at the center, at right angles.</summary>
    private readonly double[] axes = new double[6];

    /// <summary>Whether a row was mapped whose true distance is much flatter than the map's.</summary>
    public bool HasFarRow { get; private set; }

    /// <summary>Whether a row was mapped that lies at the center's antipode.</summary>
    public bool HasAntipode { get; private set; }

    public void CopyFrom(TangentMap other)
    {
        other.axes.CopyTo(axes, 0);
        HasFarRow = other.HasFarRow;
        HasAntipode = other.HasAntipode;
    }

    /// <summary>Lays the map at the center's present place, and forgets the rows.</summary>
    public void Orient()
    {
        // A pole has no east, so the axes start from whichever direction is far from the center.
        (double x, double y, double z) = (center[0] / Globe.Radius, center[1] / Globe.Radius, center[2] / Globe.Radius);
        (axes[0], axes[1], axes[2]) = Math.Abs(z) < 0.9 ? (-y, x, 0.0) : (0.0, -z, y);
        Span<double> first = axes.AsSpan(0, 3);
        Exact.Divide(first, Math.Sqrt(Exact.Dot(first, first)), first);
        (axes[3], axes[4], axes[5]) = (y * axes[2] - z * axes[1], z * axes[0] - x * axes[2], x * axes[1] - y * axes[0]);
        HasFarRow = false;
        HasAntipode = false;
    }

    /// <summary>
    /// Turns the first axis to where the rows pull. The antipode lies in every direction, and is mapped on that axis. There it
    /// adds to the pull of the others, as it truly does.
    /// </summary>
    public void TurnToward(Members members, ObjectiveRules objective)
    {
        Span<double> pull = stackalloc double[2];
        Span<double> mapped = stackalloc double[2];
        for (int i = 0; i < members.Count; i++)
        {
            double arc = Globe.Arc(Exact.SquaredDistance(members[i], center));
            if (TryProject(members[i], mapped) && arc > Resolution)
                Exact.Follow(mapped, members.Weight(i) / (objective.CostIsRoot ? arc : 1), pull, 1, pull);
        }

        (double sine, double cosine) = Math.SinCos(Math.Atan2(pull[1], pull[0]));
        for (int i = 0; i < 3; i++)
        {
            double first = axes[i];
            axes[i] = cosine * first + sine * axes[3 + i];
            axes[3 + i] = cosine * axes[3 + i] - sine * first;
        }
    }

    /// <summary>Returns the rows as they lie on the map. They are valid until this thread maps others.</summary>
    [MethodImpl(Hot.Path)]
    public Members Project(Members members)
    {
        if (buffers is null || buffers.Value.Ids.Length < members.Count)
        {
            int room = (int)BitOperations.RoundUpToPowerOf2((uint)members.Count);
            buffers = (new double[2 * room], new double[room], [.. Enumerable.Range(0, room)]);
        }

        (double[] values, double[] weights, int[] ids) = buffers.Value;
        for (int i = 0; i < members.Count; i++)
        {
            TryProject(members[i], values.AsSpan(2 * i, 2));
            weights[i] = members.Weight(i);
        }

        return new(new DoubleRows(values, members.Count, 2, weights), ids.AsSpan(0, members.Count));
    }

    /// <summary>Writes a row's place on the map. Returns false for the antipode, whose direction is arbitrary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryProject(ReadOnlySpan<double> row, Span<double> mapped)
    {
        (double x, double y, double z) = (row[0] - center[0], row[1] - center[1], row[2] - center[2]);
        double first = x * axes[0] + y * axes[1] + z * axes[2];
        double second = x * axes[3] + y * axes[4] + z * axes[5];
        double sideways = Math.Sqrt(first * first + second * second);
        double arc = Globe.Arc(x * x + y * y + z * z);
        bool isAntipode = false;
        if (arc > FarArc)
        {
            isAntipode = sideways < Resolution;
            HasFarRow = true;
            HasAntipode |= isAntipode;
        }

        bool hasDirection = sideways > 0 && !isAntipode;
        mapped[0] = hasDirection ? first * (arc / sideways) : arc;
        mapped[1] = hasDirection ? second * (arc / sideways) : 0;
        return !isAntipode;
    }

    /// <summary>Writes the point that a multiple of a step on the map leads to, along its great circle.</summary>
    public void Travel(ReadOnlySpan<double> step, double factor, Span<double> target)
    {
        double length = double.Hypot(step[0], step[1]);
        (double sine, double cosine) = Math.SinCos(factor * length / Globe.Radius);
        for (int i = 0; i < 3; i++)
            target[i] = cosine * center[i] + Globe.Radius * sine * (step[0] * axes[i] + step[1] * axes[3 + i]) / length;
        Exact.Divide(target, Math.Sqrt(Exact.Dot(target, target)) / Globe.Radius, target);
    }
}
