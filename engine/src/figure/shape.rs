//! Drawing the polygon or solid itself.

use std::collections::{BTreeMap, BTreeSet};

use super::hull;
use super::hull::{Facet, Point3};
use super::stage::Stage;
use crate::algebra::ALIKE;
use crate::scene::{
    DASHED, DOTTED, EDGE, FAINT, MUTED, Point, Role, SHADE, SMALL_SIZE, SOLID, Scene, Stroke, Text, blend,
};

const HIDDEN: Stroke = Stroke { color: FAINT, width: 1.3, opacity: 1.0, dashes: DASHED };
const VISIBLE: Stroke = Stroke { color: EDGE, width: 1.4, opacity: 1.0, dashes: &[] };
/// Where a facet is cut off.
const TORN: Stroke = Stroke { color: FAINT, width: 1.2, opacity: 1.0, dashes: DOTTED };

impl Stage<'_> {
    pub fn draw_shape(&self, scene: &mut Scene) {
        let turned: Vec<Point3> = self.outline.corners.iter().map(|corner| self.turn * corner).collect();
        match (self.view.forms.len() == 3).then(|| hull::facets(&turned)).flatten() {
            Some(facets) if self.outline.cut.is_some() => self.draw_open_solid(scene, &facets),
            Some(facets) => self.draw_solid(scene, &facets),
            None if self.view.is_log => self.plot.iter().for_each(|plot| plot.draw_grid(scene)),
            None => self.draw_polygon(scene),
        }
        match &self.plot {
            Some(plot) => plot.draw_axes(scene),
            None => self.draw_tripod(scene),
        }
        scene.spaces.pop_if(|_| self.plot.is_some());
        scene.spaces.push(self.space());
    }

    /// The sides of a box that cuts it off are no edges.
    fn draw_polygon(&self, scene: &mut Scene) {
        let (corners, window) = (self.corners(), self.window.inset(-0.5, -0.5));
        scene.area(Role::Solid, window.clip_polygon(self.silhouette()), SOLID);
        self.draw_wires(scene, &corners);
        let ring = Facet { corners: hull::polygon(&corners), normal: Point3::z() };
        for (a, b) in ring.edges().filter(|&(a, b)| self.view.forms.len() == 3 || !self.outline.is_cut(&[a, b])) {
            scene.clipped_line(Role::Edge, &[corners[a], corners[b]], VISIBLE, window);
        }
    }

    fn draw_wires(&self, scene: &mut Scene, corners: &[Point]) {
        for &(a, b) in &self.outline.wires {
            scene.clipped_line(Role::Backdrop, &[corners[a], corners[b]], Stroke::solid(SHADE, 1.0), self.window);
        }
    }

    fn draw_solid(&self, scene: &mut Scene, facets: &[Facet]) {
        let (corners, mut is_visible) = (self.corners(), BTreeMap::new());
        scene.area(Role::Solid, self.silhouette(), SOLID);
        for facet in facets {
            if faces_viewer(facet) {
                fill(scene, facet, &corners, facet.normal);
            }
            facet.edges().for_each(|edge| *is_visible.entry(edge).or_insert(false) |= faces_viewer(facet));
        }
        self.draw_wires(scene, &corners);
        for (wanted, stroke) in [(false, HIDDEN), (true, VISIBLE)] {
            let edges = is_visible.iter().filter(|edge| *edge.1 == wanted);
            edges.for_each(|(&(a, b), _)| scene.line(Role::Edge, vec![corners[a], corners[b]], stroke));
        }
    }

    /// Only the set's own facets are drawn, so that one looks in through the cut. An edge that goes on ends in an arrow.
    fn draw_open_solid(&self, scene: &mut Scene, facets: &[Facet]) {
        let corners = self.corners();
        let (near, far): (Vec<&Facet>, Vec<&Facet>) =
            facets.iter().filter(|facet| !self.outline.is_cut(&facet.corners)).partition(|facet| faces_viewer(facet));
        far.iter().for_each(|facet| fill(scene, facet, &corners, -facet.normal));
        near.iter().for_each(|facet| fill(scene, facet, &corners, facet.normal));
        let is_behind = |at: Point, facet: &&Facet| {
            let ring = facet.corners.iter().zip(facet.corners.iter().cycle().skip(1));
            let sides: Vec<f64> = ring.map(|(&a, &b)| (corners[b] - corners[a]).perp(&(at - corners[a]))).collect();
            sides.iter().all(|&side| side > 1.0) || sides.iter().all(|&side| side < -1.0)
        };
        let edges: BTreeSet<(usize, usize)> = near.iter().chain(&far).flat_map(|facet| facet.edges()).collect();
        for (a, b) in edges {
            let stroke = match near.iter().any(|facet| is_behind(corners[a].lerp(&corners[b], 0.5), facet)) {
                _ if self.outline.is_cut(&[a, b]) => TORN,
                true => HIDDEN,
                false => VISIBLE,
            };
            scene.line(Role::Edge, vec![corners[a], corners[b]], stroke);
            for (from, to) in
                [(a, b), (b, a)].into_iter().filter(|&(_, to)| stroke != TORN && self.outline.is_cut(&[to]))
            {
                scene.arrowhead(Role::Edge, corners[to], corners[to] - corners[from], 10.0, stroke.color);
            }
        }
    }

    fn draw_tripod(&self, scene: &mut Scene) {
        let Some(names) = self.view.names.as_ref().filter(|_| self.area.width() > 600.0) else { return };
        let origin = Point::new(self.area.left + 62.0, self.area.bottom - 56.0);
        let tips: Vec<Point> = self.turn.column_iter().map(|axis| origin + 42.0 * axis.normalize().xy()).collect();
        tips.iter().for_each(|&tip| scene.arrow(Role::Frame, origin, tip, Stroke::solid(EDGE, 1.3)));
        for (axis, (name, tip)) in names.iter().zip(tips).enumerate() {
            let name = self.view.styles.get(axis).map_or(&name[..], |style| style.label.or(name));
            let name = Text::new(name, tip).styled(SMALL_SIZE, MUTED).within(110.0);
            scene.label_toward(name, tip - origin, self.area);
        }
    }
}

fn faces_viewer(facet: &Facet) -> bool {
    facet.normal.z > ALIKE
}

/// `normal` is that of the side that is seen.
fn fill(scene: &mut Scene, facet: &Facet, corners: &[Point], normal: Point3) {
    let light = normal.dot(&Point3::new(-0.45, -0.75, 0.48));
    scene.area(
        Role::Solid,
        facet.corners.iter().map(|&at| corners[at]).collect(),
        blend(SHADE, SOLID, 0.45 + 0.6 * light),
    );
}
