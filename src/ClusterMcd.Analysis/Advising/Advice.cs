using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising;

/// <summary>Something that would make a fit more telling.</summary>
/// <param name="Finding">What is amiss, in whole sentences.</param>
/// <param name="Change">What would mend it. Null if only the user can tell what is wanted, or has said so.</param>
public sealed record Advice(Message Finding, Change? Change = null)
{
    /// <summary>The finding, followed by the change if there is one.</summary>
    public Message Text => Change is null ? Finding : $"{Finding} Give {Change}";

    /// <summary>Returns the advice without its change if that would touch a barred setting.</summary>
    internal Advice Respecting(IReadOnlySet<Setting> barred) =>
        Change is not null && barred.Contains(Change.Setting) ? this with { Change = null } : this;
}
