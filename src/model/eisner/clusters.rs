//! `short` and `tiny` classes for a tag set that we do not know, from how its tags behave.

/// As many as the paper has.
const SHORT_CLASSES: usize = 22;
const TINY_CLASSES: usize = 7;

/// Rarer tags than these are all one as company.
const COMPANY: usize = 64;

/// A sentence's tags, numbered from 1 with the most frequent first, and its heads.
pub type Usage = (Vec<u32>, Option<Vec<usize>>);

struct Cluster {
    tags: Vec<usize>,
    /// How often each tag is the previous word, the next, an earlier parent and a later parent.
    company: Vec<f32>,
    total: f32,
}

impl Cluster {
    /// The Bhattacharyya coefficient of the two distributions.
    fn likeness(&self, other: &Self) -> f32 {
        let overlap: f32 = self.company.iter().zip(&other.company).map(|(a, b)| (a * b).sqrt()).sum();
        overlap / (self.total * other.total).sqrt().max(1.0)
    }
}

/// The `short` and `tiny` class of each of `tags` tags, all counted from 0. The rarest cluster
/// joins the one most like it, again and again, so `tiny` classes are unions of `short` ones.
pub fn cluster(tags: usize, sentences: &[Usage]) -> Vec<(usize, usize)> {
    let empty = |tag| Cluster { tags: vec![tag], company: vec![0.0; 4 * COMPANY], total: 0.0 };
    let mut clusters: Vec<Cluster> = (0..tags).map(empty).collect();
    for (sentence, heads) in sentences {
        let at = |position: usize| sentence.get(position.wrapping_sub(1)).map_or(0, |&tag| tag as usize);
        for position in 1..=sentence.len() {
            let parent = heads.as_ref().map(|heads| heads[position - 1]);
            let parent = parent.map(|head| (2 + usize::from(head > position), head));
            let cluster = &mut clusters[at(position) - 1];
            for (role, other) in [(0, position - 1), (1, position + 1)].into_iter().chain(parent) {
                cluster.company[role * COMPANY + at(other).min(COMPANY - 1)] += 1.0;
                cluster.total += 1.0;
            }
        }
    }
    let [short, tiny] = [SHORT_CLASSES, TINY_CLASSES].map(|wanted| {
        while clusters.len() > wanted {
            merge_rarest(&mut clusters);
        }
        let mut classes = vec![0; tags];
        for (class, cluster) in clusters.iter().enumerate() {
            cluster.tags.iter().for_each(|&tag| classes[tag] = class);
        }
        classes
    });
    short.into_iter().zip(tiny).collect()
}

fn merge_rarest(clusters: &mut Vec<Cluster>) {
    clusters.sort_by(|a, b| b.total.total_cmp(&a.total));
    let Some(rarest) = clusters.pop() else { return };
    let likenesses = clusters.iter_mut().map(|cluster| (cluster.likeness(&rarest), cluster));
    if let Some((_, nearest)) = likenesses.max_by(|a, b| a.0.total_cmp(&b.0)) {
        nearest.tags.extend(rarest.tags);
        nearest.company.iter_mut().zip(rarest.company).for_each(|(sum, count)| *sum += count);
        nearest.total += rarest.total;
    }
}
